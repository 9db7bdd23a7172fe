package anet.batch;

import java.io.IOException;

/** What one run of a job printed. */
record Printout(Spool stdout, Spool stderr) {
    Printout() {
        this(new Spool(), new Spool());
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
