package anet.module;

import anet.base.AnetException;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * A module's durable key-value tables, with ordered keys. Each {@link Work} runs off the event loop, in the order of
 * submission, and is applied completely or not at all.
 */
public interface Storage {

    /**
     * Runs {@code work}, and once its changes are on disk passes its result to {@code then} on the event loop. Several
     * pieces of work share a commit, and each runs again alone if that commit fails, so running {@code work} twice must
     * do no harm.
     */
    <T> void submit(Work<T> work, Consumer<T> then, Consumer<AnetException> failed);

    /**
     * Sets the listener for damage. Storage that turns out to be damaged is set aside and replaced by empty storage.
     * The listener then gets the damaged copy, whose large tables it can still read as far as they are intact. The
     * listener gets the copy again at each start, until it runs {@link DamagedCopy#finish}.
     */
    void onDamage(Consumer<DamagedCopy> listener);

    /**
     * Damaged storage that has been set aside.
     *
     * @param finish to be run when nothing more is needed from the copy
     */
    record DamagedCopy(Storage storage, Runnable finish) {
        public void ignore() {
            storage.close();
            finish.run();
        }
    }

    /** Finishes the work submitted so far. The wrapper calls it. */
    void close();

    /**
     * The name, version and tables of a module's storage.
     *
     * @param name unique within the node, and part of a file name
     * @param version storage of a higher version is refused untouched
     * @param largeTables further tables, for values of more than a few hundred bytes
     */
    record Layout(String name, int version, List<String> tables, List<String> largeTables) {}

    /** Reads and changes the tables, as one atomic unit. */
    @FunctionalInterface
    interface Work<T> {
        T run(Tables tables) throws IOException;
    }

    interface Tables {
        Table get(String name);

        /** Checks the structure of the whole storage, which takes as long as reading it. */
        void check() throws IOException;
    }

    /** Work throws this when what it reads cannot be what it wrote. Nothing that a peer sends may cause it. */
    final class DamagedException extends IOException {
        private static final long serialVersionUID = 1;

        public DamagedException(String message) {
            super(message);
        }
    }
}
