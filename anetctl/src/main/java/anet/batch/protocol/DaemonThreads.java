package anet.batch.protocol;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Creates the daemon threads and thread pools of the batch commands. They never keep the program from exiting, and a
 * pool's threads end when they are idle.
 */
public final class DaemonThreads {
    private DaemonThreads() {}

    public static void start(Runnable work) {
        thread(work).start();
    }

    public static ExecutorService pool(int size) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                size, size, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), DaemonThreads::thread);
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    public static void pause(Duration time) {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static Thread thread(Runnable work) {
        Thread thread = new Thread(work, "anet-batch");
        thread.setDaemon(true);
        return thread;
    }
}
