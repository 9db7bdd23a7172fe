package anet.core.twdt.channel;

import anet.core.twdt.circuit.MessagePipe;
import anet.module.ModuleContext;
import anet.module.Timer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/**
 * Tracks the pipes whose end-to-end handshakes are under way, for one opener or listener, and times them out. At the
 * limit it drops the oldest, so that idle handshakes cannot keep others out.
 */
final class PendingHandshakes {
    /** How long the other side has to answer. An exit may spend up to ten seconds of it dialling. */
    private static final Duration TIMEOUT = Duration.ofSeconds(20);

    private final ModuleContext context;
    private final int maxPipes;
    private final Consumer<MessagePipe> dropped;
    private final Map<MessagePipe, Timer> deadlines = new LinkedHashMap<>();

    /** The steps given to workers. Steps of dropped pipes count too, or a flood could pile them up without limit. */
    private int steps;

    PendingHandshakes(ModuleContext context, int maxPipes, Consumer<MessagePipe> dropped) {
        this.context = context;
        this.maxPipes = maxPipes;
        this.dropped = dropped;
    }

    void begin(MessagePipe pipe) {
        if (deadlines.size() == maxPipes) {
            drop(deadlines.keySet().iterator().next());
        }
        deadlines.put(pipe, context.schedule(TIMEOUT, () -> drop(pipe)));
    }

    void expect(MessagePipe pipe, Consumer<byte[]> next) {
        pipe.receive(message -> next.accept(message.rest()), () -> drop(pipe));
    }

    /**
     * Runs a step of the handshake on a worker. A message that arrives meanwhile drops the pipe.
     *
     * @param failure the drop counter to increase if the step throws
     */
    <T> void step(MessagePipe pipe, Callable<T> work, Consumer<T> then, String failure) {
        expect(pipe, early -> drop(pipe));
        if (steps == 2 * maxPipes) {
            drop(pipe);
            return;
        }
        steps++;
        context.offload(
                work,
                result -> {
                    steps--;
                    if (deadlines.containsKey(pipe)) {
                        then.accept(result);
                    }
                },
                error -> {
                    steps--;
                    context.dropped(failure, 1);
                    drop(pipe);
                });
    }

    /** Stops tracking the pipe without closing it, and returns whether it was still tracked. */
    boolean finish(MessagePipe pipe) {
        Timer deadline = deadlines.remove(pipe);
        if (deadline != null) {
            deadline.cancel();
        }
        return deadline != null;
    }

    void drop(MessagePipe pipe) {
        if (finish(pipe)) {
            pipe.close();
            dropped.accept(pipe);
        }
    }

    void dropAll() {
        List.copyOf(deadlines.keySet()).forEach(this::drop);
    }

    boolean isEmpty() {
        return deadlines.isEmpty();
    }
}
