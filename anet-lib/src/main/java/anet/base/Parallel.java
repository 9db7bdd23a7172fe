package anet.base;

import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Runs work on a daemon thread of its own, beside the caller's. */
public final class Parallel {
    private Parallel() {}

    public static <T> Future<T> start(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(task, "anet-parallel");
        thread.setDaemon(true);
        thread.start();
        return task;
    }
}
