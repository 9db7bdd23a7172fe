package anet.node;

import anet.module.Timer;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Runs a task every period, for as long as it returns true. */
final class Repeater implements Timer {
    private final Platform platform;
    private final Duration period;
    private final BooleanSupplier task;
    private Timer next;
    private boolean cancelled;

    Repeater(Platform platform, Duration period, BooleanSupplier task) {
        this.platform = platform;
        this.period = period;
        this.task = task;
        this.next = platform.schedule(period, this::fire);
    }

    private void fire() {
        if (task.getAsBoolean() && !cancelled) {
            next = platform.schedule(period, this::fire);
        }
    }

    @Override
    public void cancel() {
        cancelled = true;
        next.cancel();
    }
}
