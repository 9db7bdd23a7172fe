package anet.e2e.support;

import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketException;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** Passes datagrams between one client and a server, and drops, repeats and holds back 5% of them each. */
public final class LossyRelay implements Closeable {
    public final AtomicInteger dropped = new AtomicInteger();
    public final AtomicInteger repeated = new AtomicInteger();
    public final AtomicInteger reordered = new AtomicInteger();

    private final DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    private final Random random = new Random(1);
    private final SocketAddress server;

    public LossyRelay(int serverPort) throws SocketException {
        server = new InetSocketAddress(InetAddress.getLoopbackAddress(), serverPort);
        socket.setReceiveBufferSize(1 << 20);
        Thread thread = new Thread(this::relay);
        thread.setDaemon(true);
        thread.start();
    }

    public int port() {
        return socket.getLocalPort();
    }

    private void relay() {
        SocketAddress client = server;
        Map<SocketAddress, DatagramPacket> held = new HashMap<>();
        try {
            while (true) {
                DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
                socket.receive(packet);
                boolean fromServer = packet.getSocketAddress().equals(server);
                client = fromServer ? client : packet.getSocketAddress();
                packet.setSocketAddress(fromServer ? client : server);
                pass(packet, held);
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    private void pass(DatagramPacket packet, Map<SocketAddress, DatagramPacket> held) throws IOException {
        int fate = random.nextInt(20);
        if (fate == 0) {
            dropped.incrementAndGet();
        } else if (fate != 1 || held.putIfAbsent(packet.getSocketAddress(), packet) != null) {
            socket.send(packet);
            if (fate == 2) {
                repeated.incrementAndGet();
                socket.send(packet);
            }
            DatagramPacket overtaken = held.remove(packet.getSocketAddress());
            if (overtaken != null) {
                reordered.incrementAndGet();
                socket.send(overtaken);
            }
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
