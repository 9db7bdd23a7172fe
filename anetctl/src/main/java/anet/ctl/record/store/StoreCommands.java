package anet.ctl.record.store;

import anet.base.AnetException;
import anet.cli.Input;
import anet.cli.Output;
import anet.cli.Program;
import anet.cli.Progress;
import anet.command.Target;
import anet.ctl.command.ServiceAction;
import anet.sdk.AnetClient;
import anet.sdk.Backup;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * {@code anetctl static export}, {@code import} and {@code verify}: the commands on the whole store of records. Without
 * {@code -s}, they cover every service.
 */
public final class StoreCommands {
    private StoreCommands() {}

    private abstract static class OnStore extends ServiceAction {
        final Backup backup(AnetClient client) throws AnetException {
            return client.backup(group(), givenServices().isEmpty() ? Target.ALL_SERVICES : service());
        }
    }

    @CommandLine.Command(
            name = "export",
            description =
                    "Write the records of all services, or those of -s, with their signatures and the tombstones of deletes.",
            footer = {"%nExample:", "  anetctl static export | anet-pack encode -t zstd -o store.pack"})
    public static final class Export extends OnStore {
        @Option(
                names = {"-o", "--output"},
                paramLabel = "FILE",
                description = "Write the file whole, or leave it as it is (stdout).")
        private @Nullable Path file;

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            try (Output output = Output.to(file, program);
                    Progress progress = new Progress(program, Progress.UNKNOWN, file == null)) {
                backup(client).exportTo(progress.watch(output.stream()));
                output.commit();
            }
            return 0;
        }
    }

    @CommandLine.Command(
            name = "import",
            description =
                    "Merge an export into the store, all services or that of -s. The newer version of each record wins, and spreads as usual.",
            footer = {"%nExample:", "  anet-pack decode store.pack | anetctl static import"})
    public static final class Import extends OnStore {
        @Parameters(arity = "0..1", paramLabel = "FILE", description = "The export (stdin).")
        private @Nullable Path file;

        @Option(names = "--json", description = "Print how many records were imported, and how many known.")
        private boolean json;

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            String report;
            try (InputStream in = program.open(file);
                    Progress progress = new Progress(program, Input.size(file), false)) {
                report = backup(client).importFrom(progress.watch(in));
            }
            if (json) {
                program.stdout().line(report);
            }
            return 0;
        }
    }

    @CommandLine.Command(
            name = "verify",
            description =
                    "Check the whole store: its file, and every hash and signature. Silent if all is well; else it exits 1, and the node rebuilds the store.",
            footer = {"%nExample:", "  anetctl static verify --json"})
    public static final class Verify extends OnStore {
        @Option(names = "--json", description = "Print how many records and bytes were checked.")
        private boolean json;

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            String report = backup(client).verify();
            if (json) {
                program.stdout().line(report);
            }
            return 0;
        }
    }
}
