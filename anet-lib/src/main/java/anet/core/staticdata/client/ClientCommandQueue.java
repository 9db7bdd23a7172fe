package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.staticdata.pack.ReorderBuffer;
import anet.core.staticdata.store.StoreHandle;
import anet.module.Request;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Runs one client's static data commands in order, and holds the client's open handles. A command that needs a worker
 * thread holds back the commands after it. Only a put lets them start while its value is on its way to the disk; they
 * still take effect after it.
 */
final class ClientCommandQueue {
    private static final int MAX_HANDLES = 64;

    @FunctionalInterface
    interface Step {
        /**
         * Starts a command. Unless it throws, it calls {@code next}, at once or later, when the next command may start.
         */
        void run(Runnable next) throws IOException;
    }

    private record Waiting(Request request, Step step) {}

    /** How many of the client's commands have had the chunks before them flushed. */
    long flushes;

    private final Map<Integer, StoreHandle> handles = new HashMap<>();
    private final Queue<Waiting> pending = new ArrayDeque<>();
    private final ReorderBuffer effects = new ReorderBuffer();
    private int lastNumber;
    private boolean busy;
    private boolean advancing;
    private boolean closed;

    void enqueue(Request request, Step step) {
        pending.add(new Waiting(request, step));
        advance();
    }

    private void advance() {
        if (advancing) {
            return;
        }
        advancing = true;
        try {
            while (!busy && !pending.isEmpty()) {
                start(pending.remove());
            }
        } finally {
            advancing = false;
        }
    }

    private void start(Waiting waiting) {
        busy = true;
        run(waiting.request, waiting.step, () -> {
            busy = false;
            advance();
        });
    }

    private static void run(Request request, Step step, Runnable next) {
        try {
            step.run(next);
        } catch (IOException | RuntimeException e) {
            request.fail(AnetException.of(e));
            next.run();
        }
    }

    /** Reserves a place in the order in which commands take effect. It must be given exactly one action. */
    Consumer<Runnable> reserveEffect() {
        return effects.reserve();
    }

    /** Runs the step once all earlier commands have taken effect, unless the client has gone by then. */
    void takeEffect(Request request, Step step, Runnable next) {
        effects.reserve().accept(() -> {
            if (!closed) {
                run(request, step, next);
            }
        });
    }

    /** Returns the handle of that number, creating it if it is not open yet. */
    <T extends StoreHandle> T open(int number, Class<T> kind, Supplier<T> factory) throws AnetException {
        if (!handles.containsKey(number)) {
            if (handles.size() == MAX_HANDLES) {
                throw Failure.REFUSED.because("a client may have at most " + MAX_HANDLES + " large values open");
            }
            handles.put(number, factory.get());
        }
        return get(number, kind);
    }

    <T extends StoreHandle> T get(int number, Class<T> kind) throws AnetException {
        StoreHandle handle = handles.get(number);
        if (!kind.isInstance(handle)) {
            throw Failure.INVALID.because("handle " + number + " is not open for that command");
        }
        return kind.cast(handle);
    }

    void release(int number) {
        detach(number).run();
    }

    /** Frees the handle's number at once, and returns the action that closes the handle. */
    Runnable detach(int number) {
        StoreHandle handle = handles.remove(number);
        return handle == null ? () -> {} : handle::close;
    }

    /** A new handle number for use at a proxy. It is counted per client, so that it reveals nothing about the node. */
    int nextNumber() {
        return ++lastNumber;
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        closed = true;
        pending.clear();
        handles.values().forEach(StoreHandle::close);
        handles.clear();
    }
}
