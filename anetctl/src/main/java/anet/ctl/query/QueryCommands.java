package anet.ctl.query;

import picocli.CommandLine;

/**
 * {@code anetctl query}: groups the commands that send and receive queries, the small messages flooded to a cluster.
 */
@CommandLine.Command(
        name = "query",
        description = "Flood small messages to the cluster, or listen for them.",
        subcommands = {QuerySend.class, QueryListen.class},
        footer = {"%nExample:", "  anetctl query listen -s 7 &", "  anetctl query send -s 7 'deploy done'"})
public final class QueryCommands {}
