package anet.ctl.query;

import picocli.CommandLine;

/**
 * {@code anetctl query}: groups the commands that send and receive queries, the small messages flooded to a cluster.
 */
@CommandLine.Command(
        name = "query",
        description = "Flood small messages or questions to the cluster, or listen for them.",
        subcommands = {QuerySend.class, QueryListen.class, QueryAsk.class},
        footer = {
            "%nExample:",
            "  anetctl query listen --topic 'deploy.*' &",
            "  anetctl query send --topic deploy.web 'deploy done'"
        })
public final class QueryCommands {}
