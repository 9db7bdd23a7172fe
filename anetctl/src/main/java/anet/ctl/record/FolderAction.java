package anet.ctl.record;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import anet.cli.Program;
import anet.cli.Progress;
import anet.folder.Change;
import anet.folder.FolderListener;
import anet.folder.FolderResult;
import anet.folder.PublishedFolder;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The base class of the commands on a published folder. It shows their warnings, their progress and their results. */
abstract class FolderAction extends KeyedAction {
    private static final class Reporter implements FolderListener {
        private final Program program;
        private @Nullable Progress progress;

        Reporter(Program program) {
            this.program = program;
        }

        @Override
        public void warning(String message) {
            close();
            program.warn(message);
        }

        @Override
        public void begin(long totalBytes) {
            progress = new Progress(program, totalBytes, false);
        }

        @Override
        public void advance(long bytes) {
            if (progress != null) {
                progress.advance(bytes);
            }
        }

        void close() {
            if (progress != null) {
                progress.close();
            }
        }
    }

    private @Nullable Reporter reporter;

    abstract String primary();

    abstract int run(Program program, AnetClient client, PublishedFolder folder) throws IOException;

    @Override
    protected void check() throws IOException {
        super.check();
        RecordName.shared(primary(), "").check();
    }

    @Override
    protected final int run(Program program, AnetClient client) throws IOException {
        reporter = new Reporter(program);
        try {
            return run(
                    program,
                    client,
                    PublishedFolder.of(register(client), program.home(), bound(primary()))
                            .reportingTo(reporter));
        } finally {
            eraseProgress();
        }
    }

    final void eraseProgress() {
        requireNonNull(reporter).close();
    }

    /** A release's id as the user gave it, or 0 if none was given. */
    static long release(@Nullable String given) throws AnetException {
        if (given != null && !given.matches("[1-9]\\d{0,17}")) {
            throw Failure.INVALID.because(
                    "'" + given + "' is not a release", "'anetctl static history' lists them in its first column");
        }
        return given == null ? 0 : Long.parseLong(given);
    }

    /** Prints what a dry run found. A new folder is named only if nothing is put in it, and likewise a deleted one. */
    static void print(FolderResult result, Program program) throws IOException {
        List<Change> changes = result.changes();
        for (boolean deletes : List.of(false, true)) {
            for (int index = 0; index < changes.size(); index++) {
                Change change = changes.get(index);
                boolean implied = change.path().endsWith("/")
                        && change.kind() != Change.Kind.CHANGE
                        && (change.path().equals("./")
                                ? changes.size() > 1
                                : index + 1 < changes.size()
                                        && changes.get(index + 1).path().startsWith(change.path()));
                if (!implied && deletes == (change.kind() == Change.Kind.DELETE)) {
                    program.stdout().line((deletes ? "delete\t" : "put\t") + SafeText.line(change.path()));
                }
            }
        }
    }
}
