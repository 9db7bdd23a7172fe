package anet.batch.protocol;

import anet.base.file.Spool;
import java.io.IOException;

/** The stdout and stderr of one attempt at a job, each spooled in memory or in a temporary file. */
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
