package anet.batch;

import anet.base.Spool;
import java.io.IOException;

/** What one run of a job printed. */
record Printout(Spool stdout, Spool stderr) {
    Printout() {
        this(Spool.named(), Spool.named());
    }

    Printout finished() throws IOException {
        stdout.close();
        stderr.close();
        return this;
    }

    void discard() throws IOException {
        stdout.discard();
        stderr.discard();
    }
}
