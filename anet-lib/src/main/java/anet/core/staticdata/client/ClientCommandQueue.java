package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.core.staticdata.store.StoreHandle;
import anet.module.Request;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.function.Supplier;

/** One client's open handles, and its commands in line: one that needs a worker holds back those after it. */
final class ClientCommandQueue {
    private static final int MAX_HANDLES = 64;

    @FunctionalInterface
    interface Step {
        /** Calls {@code next}, now or later, when the following command may start; unless it throws. */
        void run(Runnable next) throws IOException;
    }

    private record Waiting(Request request, Step step) {}

    private final Map<Integer, StoreHandle> handles = new HashMap<>();
    private final Queue<Waiting> line = new ArrayDeque<>();
    private int lastNumber;
    private boolean busy;
    private boolean advancing;
    private boolean closed;

    void enqueue(Request request, Step step) {
        line.add(new Waiting(request, step));
        advance();
    }

    private void advance() {
        if (advancing) {
            return;
        }
        advancing = true;
        try {
            while (!busy && !line.isEmpty()) {
                start(line.remove());
            }
        } finally {
            advancing = false;
        }
    }

    private void start(Waiting waiting) {
        busy = true;
        try {
            waiting.step.run(() -> {
                busy = false;
                advance();
            });
        } catch (IOException | RuntimeException e) {
            busy = false;
            waiting.request.fail(AnetException.of(e));
        }
    }

    /** The handle of that number, which is made if it is new. */
    <T extends StoreHandle> T open(int number, Class<T> kind, Supplier<T> maker) throws AnetException {
        if (!handles.containsKey(number)) {
            if (handles.size() == MAX_HANDLES) {
                throw Failure.REFUSED.because("a client may have at most " + MAX_HANDLES + " large values open");
            }
            handles.put(number, maker.get());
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
        takeOut(number).run();
    }

    /** Frees the number now, and returns what closes its handle. */
    Runnable takeOut(int number) {
        StoreHandle handle = handles.remove(number);
        return handle == null ? () -> {} : handle::close;
    }

    /** Counts for this client alone, so that it says nothing about the node. */
    int nextNumber() {
        return ++lastNumber;
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        closed = true;
        line.clear();
        handles.values().forEach(StoreHandle::close);
        handles.clear();
    }
}
