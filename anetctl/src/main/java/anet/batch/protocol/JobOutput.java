package anet.batch.protocol;

import anet.base.Spool;
import java.io.IOException;

/** What one run of a job printed. */
public record JobOutput(Spool stdout, Spool stderr) {
    public JobOutput() {
        this(Spool.named(), Spool.named());
    }

    public JobOutput finished() throws IOException {
        stdout.close();
        stderr.close();
        return this;
    }

    public void discard() throws IOException {
        stdout.discard();
        stderr.discard();
    }
}
