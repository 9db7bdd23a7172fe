package anet.ctl.record;

import anet.base.AnetException;
import anet.base.Failure;
import anet.record.RecordName;
import anet.sdk.Service;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The {@code --wait-all} and {@code --timeout} options of the commands that write a record or a release. */
final class WaitAllOption {
    @Option(names = "--wait-all", description = "Return only when every live member that takes it has it on disk.")
    boolean given;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "How long to wait for other nodes to have it (1m); then it exits 5.")
    Duration timeout = Duration.ofMinutes(1);

    void await(Service service, RecordName name) throws IOException {
        if (given) {
            try {
                service.awaitAll(name, timeout);
            } catch (AnetException e) {
                throw e.failure() == Failure.REFUSED ? e.about("it is stored, but --wait-all failed") : e;
            }
        }
    }
}
