package anet.ctl.record;

import anet.base.Json;
import anet.base.SafeText;
import anet.cli.Program;
import anet.folder.Change;
import anet.folder.PublishedFolder;
import anet.record.RecordName;
import anet.record.Release;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands on the releases of a published folder: history, diff, rollback and unpublish. */
final class ReleaseCommands {
    private ReleaseCommands() {}

    private abstract static class OnKey extends FolderAction {
        @Parameters(index = "0", paramLabel = "PRIMARY", description = "The folder's primary key.")
        private String primary = "";

        @Override
        final String primary() {
            return primary;
        }
    }

    private abstract static class Reading extends OnKey {
        @Mixin
        private final PublisherOption publisher = new PublisherOption();

        @Mixin
        private final SignOption sign = new SignOption();

        @Option(names = "--json", description = "One JSON object a line.")
        boolean json;

        final PublishedFolder select(PublishedFolder shared, Program program) throws IOException {
            exclusive("--publisher and --sign", publisher.key(home()) != null, sign.publisher(program) != null);
            return sign.apply(publisher.apply(shared, home()));
        }
    }

    @CommandLine.Command(
            name = "history",
            sortOptions = false,
            abbreviateSynopsis = true,
            description =
                    "List the kept releases of a folder, newest first: release, time, files, bytes, whether this node has it complete, and the message.",
            footer = {"%nExample:", "  anetctl static history site --publisher anetpub1..."})
    static final class History extends Reading {
        @Override
        int run(Program program, AnetClient client, PublishedFolder shared) throws IOException {
            PublishedFolder folder = select(shared, program);
            for (Release release : folder.history()) {
                boolean complete = folder.isComplete(release.id());
                program.stdout()
                        .line(
                                json
                                        ? new Json()
                                                .put("release", Long.toString(release.id()))
                                                .put("time", release.time())
                                                .put("files", release.files())
                                                .put("bytes", release.bytes())
                                                .put("message", release.message())
                                                .put("complete", complete)
                                                .toString()
                                        : release.id() + "\t" + release.time().truncatedTo(ChronoUnit.SECONDS) + "\t"
                                                + release.files() + "\t" + release.bytes() + "\t"
                                                + (complete ? "complete" : "incomplete") + "\t"
                                                + SafeText.line(release.message()));
            }
            return 0;
        }
    }

    @CommandLine.Command(
            name = "diff",
            sortOptions = false,
            abbreviateSynopsis = true,
            description = "List what differs between two releases of a folder: add, change or delete, then the path.",
            footer = {"%nExample:", "  anetctl static diff site"})
    static final class Diff extends Reading {
        @Parameters(
                index = "1",
                arity = "0..1",
                paramLabel = "A",
                description = "The earlier release (the one before the latest).")
        private @Nullable String from;

        @Parameters(index = "2", arity = "0..1", paramLabel = "B", description = "The later release (the latest).")
        private @Nullable String to;

        @Override
        int run(Program program, AnetClient client, PublishedFolder shared) throws IOException {
            for (Change change : select(shared, program).diff(release(from), release(to))) {
                String kind = change.kind().name().toLowerCase(Locale.ROOT);
                program.stdout()
                        .line(
                                json
                                        ? new Json()
                                                .put("change", kind)
                                                .put("path", change.path())
                                                .toString()
                                        : kind + "\t" + SafeText.line(change.path()));
            }
            return 0;
        }
    }

    @CommandLine.Command(
            name = "rollback",
            sortOptions = false,
            abbreviateSynopsis = true,
            description = {
                "Publish an earlier release of a folder again, from this node's store.",
                "The next publish of the source replaces it, so mend the source or stop its cron job."
            },
            footer = {"%nExample:", "  anetctl static rollback site --sign releases"})
    static final class Rollback extends OnKey {
        @Parameters(
                index = "1",
                arity = "0..1",
                paramLabel = "RELEASE",
                description = "The release (the one before the latest).")
        private @Nullable String release;

        @Mixin
        private final SignOption sign = new SignOption();

        @Option(
                names = {"-m", "--message"},
                paramLabel = "TEXT",
                description = "What the history says of the new release.")
        private String message = "";

        @Mixin
        private final WaitAllOption waitAll = new WaitAllOption();

        @Override
        int run(Program program, AnetClient client, PublishedFolder shared) throws IOException {
            sign.apply(shared).rollBack(release(release), message);
            waitAll.await(register(client), new RecordName(sign.publisher(program), bound(primary()), ""));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "unpublish",
            sortOptions = false,
            abbreviateSynopsis = true,
            description =
                    "Delete a published folder and its history on every node, for good. Mirrors with --delete remove their files.",
            footer = {"%nExample:", "  anetctl static unpublish site --sign releases"})
    static final class Unpublish extends OnKey {
        @Mixin
        private final SignOption sign = new SignOption();

        @Override
        int run(Program program, AnetClient client, PublishedFolder shared) throws IOException {
            sign.apply(shared).unpublish();
            return 0;
        }
    }
}
