package anet.ctl;

import picocli.CommandLine;

@CommandLine.Command(
        name = "static",
        description = "Store, read, list and delete the records that every node keeps.",
        subcommands = {StaticPut.class, StaticGet.class, StaticList.class, StaticDelete.class},
        footer = {"%nExample:", "  anetctl static put hosts --file /etc/hosts", "  anetctl static get hosts"})
final class StaticCommands {}
