package anet.module;

import anet.base.AnetException;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/** Durable tables of ordered keys. Work runs off the loop, in the order of submission, each piece whole or not at all. */
public interface Storage {

    /**
     * Runs {@code work}, and once its changes are on disk passes its result to {@code then} on the loop. Pieces share
     * a commit, and run again alone if that fails: so it must do no harm to run one twice.
     */
    <T> void submit(Work<T> work, Consumer<T> then, Consumer<AnetException> failed);

    /**
     * Storage that turns out to be damaged is set aside, and goes on empty. The listener then gets the old copy,
     * whose large tables it can still read as far as they are whole. It gets it again at each start, until it has finished.
     */
    void onDamage(Consumer<DamagedCopy> listener);

    /** @param finish says that nothing more is wanted from it */
    record DamagedCopy(Storage storage, Runnable finish) {
        public void ignore() {
            storage.close();
            finish.run();
        }
    }

    /** Finishes the work submitted so far. The wrapper calls it. */
    void close();

    /**
     * What a module stores.
     *
     * @param name unique within the node, and part of a file name
     * @param version storage of a higher version is refused untouched
     * @param largeTables further tables, for values of more than a few hundred bytes
     */
    record Layout(String name, int version, List<String> tables, List<String> largeTables) {}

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
