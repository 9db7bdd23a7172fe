package anet.module;

/** A task that is waiting for its time. */
@FunctionalInterface
public interface Timer {
    void cancel();
}
