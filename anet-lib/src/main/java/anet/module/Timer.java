package anet.module;

/** A handle with which a module can cancel a task that it has scheduled. */
@FunctionalInterface
public interface Timer {
    void cancel();
}
