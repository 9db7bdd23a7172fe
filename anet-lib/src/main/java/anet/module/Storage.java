package anet.module;

import anet.base.AnetException;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/** Durable tables of ordered keys. Work runs off the loop, in the order of submission, each piece whole or not at all. */
public interface Storage {

    /**
     * Runs {@code work}, and once its changes are on disk passes its result to {@code then} on the loop. Pieces share
     * a commit, and run again alone if that fails: so work must change nothing but the tables.
     */
    <T> void submit(Work<T> work, Consumer<T> then, Consumer<AnetException> failed);

    /** Finishes the work submitted so far. The wrapper calls it. */
    void close();

    /**
     * What a module stores.
     *
     * @param name unique within the node, and part of a file name
     * @param version storage of a higher version is refused untouched
     */
    record Layout(String name, int version, List<String> tables) {}

    @FunctionalInterface
    interface Work<T> {
        T run(Tables tables) throws IOException;
    }

    @FunctionalInterface
    interface Tables {
        Table get(String name);
    }
}
