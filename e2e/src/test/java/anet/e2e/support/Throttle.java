package anet.e2e.support;

import anet.base.Streams;
import anet.crypto.ClusterSecret;
import anet.crypto.Invite;
import anet.packet.Address;
import anet.packet.HostPort;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** A TCP relay on loopback that passes on only so many of its target's bytes, and then holds the rest back. It can also delay them. */
public final class Throttle implements Closeable {
    private final ServerSocket server = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    /** Added in each direction. */
    public volatile Duration delay = Duration.ZERO;

    private long allowedBytes;

    public Throttle(HostPort target, long allowedBytes) throws IOException {
        this.allowedBytes = allowedBytes;
        threads.submit(() -> {
            while (true) {
                Socket client = server.accept();
                try {
                    Socket upstream = new Socket(target.host(), target.port());
                    sockets.addAll(List.of(client, upstream));
                    threads.submit(() -> copy(client, upstream, false));
                    threads.submit(() -> copy(upstream, client, true));
                } catch (SocketException targetIsDown) {
                    client.close();
                }
            }
        });
    }

    public String address() {
        return new HostPort(server.getInetAddress().getHostAddress(), server.getLocalPort()).toString();
    }

    public synchronized void allow(long bytes) {
        allowedBytes = bytes;
        notifyAll();
    }

    private synchronized void take(int bytes) throws InterruptedException {
        while (allowedBytes < bytes) {
            wait();
        }
        allowedBytes -= bytes;
    }

    private boolean copy(Socket from, Socket to, boolean limited) throws IOException, InterruptedException {
        ExecutorService late = Executors.newSingleThreadExecutor();
        try (from;
                to) {
            from.setTcpNoDelay(true);
            byte[] buffer = new byte[Streams.BUFFER_BYTES];
            for (int count = from.getInputStream().read(buffer);
                    count >= 0;
                    count = from.getInputStream().read(buffer)) {
                take(limited ? count : 0);
                byte[] bytes = Arrays.copyOf(buffer, count);
                long due = System.nanoTime() + delay.toNanos();
                late.execute(new FutureTask<>(() -> {
                    TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
                    to.getOutputStream().write(bytes);
                    return true;
                }));
            }
        } finally {
            late.shutdownNow();
        }
        return true;
    }

    @Override
    public void close() throws IOException {
        server.close();
        threads.shutdownNow();
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    /** An invite to the home's cluster, through this relay. */
    public String invite(Sandbox sh, String home) throws IOException {
        return new Invite(
                        ClusterSecret.parse(sh.read(home + "/clusters/main.secret")), List.of(Address.parse(address())))
                .reveal();
    }
}
