package anet.module;

import anet.base.AnetException;
import anet.config.Home;
import anet.packet.FormatTag;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.slf4j.Logger;

/**
 * The services that the node gives a module instance: logging, clocks, timers, randomness, storage and calls to other
 * modules. A module that uses nothing else runs unchanged in a simulation.
 */
public interface ModuleContext {
    Logger log();

    /** The wall clock, in milliseconds since 1970. It may be wrong, and may jump. */
    long wallMillis();

    /** A clock that only moves forward, from an arbitrary start. */
    long steadyNanos();

    Timer schedule(Duration delay, Runnable task);

    /** Runs the task again and again, each time one period after the run before, give or take 125 ms. */
    Timer repeat(Duration period, Runnable task);

    /** Runs the task once the event loop has handled the input that is ready now. */
    void afterBatch(Runnable task);

    /** A random generator, which is secure enough for keys on a real node, and seeded in a simulation. */
    RandomGenerator random();

    /** Runs slow work on a worker thread, then one of the two callbacks on the event loop. */
    <T> void offload(Callable<T> work, Consumer<T> then, Consumer<AnetException> failed);

    /** Opens durable storage, which is closed when the instance stops. */
    Storage openStorage(Storage.Layout layout) throws IOException;

    /** Where the node's files are. */
    Home home();

    /**
     * Returns a stream that encodes data in a format of any {@link DataTransform} module. Any thread may use the
     * stream.
     */
    OutputStream encode(FormatTag format, TransformSettings settings, OutputStream out) throws IOException;

    InputStream decode(FormatTag format, TransformSettings settings, InputStream in) throws IOException;

    /** Calls the core module of that name. */
    Object call(String module, Object request) throws AnetException;

    /** Counts packets that were dropped, under a reason in lower camel case. */
    void dropped(String reason, long count);
}
