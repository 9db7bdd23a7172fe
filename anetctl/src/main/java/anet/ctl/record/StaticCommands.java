package anet.ctl.record;

import anet.ctl.record.store.StaticDecline;
import anet.ctl.record.store.StoreCommands;
import java.util.List;
import picocli.CommandLine;

/** {@code anetctl static}: groups the commands for static data, the records that are replicated to every node. */
@CommandLine.Command(
        name = "static",
        description = "Store, read and follow the records that every node keeps.",
        footer = {"%nExample:", "  anetctl static put hosts --file /etc/hosts", "  anetctl static get hosts"})
public final class StaticCommands {
    public static final List<String> NAMES = List.of(
            "put",
            "get",
            "list",
            "change",
            "delete",
            "watch",
            "where",
            "publish",
            "mirror",
            "history",
            "diff",
            "rollback",
            "unpublish",
            "decline",
            "export",
            "import",
            "verify");

    public static CommandLine model(List<String> names) {
        CommandLine model = new CommandLine(new StaticCommands());
        for (String name : names) {
            model.addSubcommand(
                    switch (name) {
                        case "put" -> new StaticPut();
                        case "get" -> new StaticGet();
                        case "list" -> new StaticList();
                        case "change" -> new StaticChange();
                        case "delete" -> new StaticDelete();
                        case "watch" -> new StaticWatch();
                        case "where" -> new StaticWhere();
                        case "publish" -> new StaticPublish();
                        case "mirror" -> new StaticMirror();
                        case "history" -> new ReleaseCommands.History();
                        case "diff" -> new ReleaseCommands.Diff();
                        case "rollback" -> new ReleaseCommands.Rollback();
                        case "unpublish" -> new ReleaseCommands.Unpublish();
                        case "decline" -> new StaticDecline();
                        case "export" -> new StoreCommands.Export();
                        case "import" -> new StoreCommands.Import();
                        default -> new StoreCommands.Verify();
                    });
        }
        return model;
    }
}
