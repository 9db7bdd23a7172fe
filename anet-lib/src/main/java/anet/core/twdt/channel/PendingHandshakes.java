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

/** One end's pipes whose handshakes are under way. The oldest makes room, so that idle ones cannot keep others out. */
final class PendingHandshakes {
    /** For the other side to answer; an exit takes up to ten seconds of it to dial. */
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private final ModuleContext context;
    private final int maxPipes;
    private final Consumer<MessagePipe> dropped;
    private final Map<MessagePipe, Timer> deadlines = new LinkedHashMap<>();

    /** Counts those of dropped pipes too, which a flood would otherwise pile up before the workers. */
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
        deadlines.put(pipe, context.schedule(PATIENCE, () -> drop(pipe)));
    }

    void expect(MessagePipe pipe, Consumer<byte[]> next) {
        pipe.receive(message -> next.accept(message.rest()), () -> drop(pipe));
    }

    /**
     * Runs a step on a worker, during which the other side must keep quiet.
     *
     * @param failure the reason under which it is counted if the step throws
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

    /** Lets go of the pipe without closing it, and returns whether it was still held. */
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
