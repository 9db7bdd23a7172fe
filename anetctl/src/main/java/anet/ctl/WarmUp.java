package anet.ctl;

import anet.base.Json;
import anet.cli.Program;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;

/**
 * A start-up thread that loads the classes that nearly every command needs, on another core, while the main thread
 * builds picocli's model.
 */
final class WarmUp extends Thread {
    private WarmUp() {}

    static void begin() {
        if (Runtime.getRuntime().availableProcessors() > 1) {
            Thread thread = new WarmUp();
            thread.setDaemon(true);
            thread.start();
        }
    }

    @Override
    public void run() {
        try {
            Program.CommonOptions.class.getDeclaredFields()[0].getAnnotations();
            SocketChannel.open(StandardProtocolFamily.UNIX).close();
            new CompletableFuture<Json>().complete(Json.parse("{\"\": 0}"));
        } catch (IOException e) {
            // The command will get the same error, and report it.
        }
    }
}
