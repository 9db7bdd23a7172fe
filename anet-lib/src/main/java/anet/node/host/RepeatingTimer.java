package anet.node.host;

import anet.module.Timer;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * A timer that runs a task repeatedly, until the task returns false or the timer is cancelled. The delay is computed
 * afresh before each run.
 */
public final class RepeatingTimer implements Timer {
    private final Platform platform;
    private final Supplier<Duration> pause;
    private final BooleanSupplier task;
    private Timer next;
    private boolean cancelled;

    public RepeatingTimer(Platform platform, Supplier<Duration> pause, BooleanSupplier task) {
        this.platform = platform;
        this.pause = pause;
        this.task = task;
        this.next = platform.schedule(pause.get(), this::fire);
    }

    private void fire() {
        if (task.getAsBoolean() && !cancelled) {
            next = platform.schedule(pause.get(), this::fire);
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        next.cancel();
    }
}
