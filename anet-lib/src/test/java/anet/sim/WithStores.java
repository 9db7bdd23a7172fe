package anet.sim;

import anet.base.Failure;
import anet.command.Reply;
import anet.packet.Aep;
import anet.record.RecordName;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;

/**
 * The base class of simulation tests that inspect the nodes' record stores. It has methods to read a store, to wait
 * until all stores are equal, and to corrupt packets.
 */
abstract class WithStores extends Simulated {
    static Set<String> records(SimNode node) {
        return node.disk("static").rows("records").keySet().stream()
                .map(HexFormat.of()::formatHex)
                .collect(Collectors.toSet());
    }

    static long chunkBytes(SimNode node) {
        return node.disk("static").rows("chunks").values().stream()
                .mapToLong(chunk -> chunk.length)
                .sum();
    }

    static Failure failure(Reply reply) {
        return ((Reply.Failed) reply).error().failure();
    }

    static RecordName shared(String key) {
        return RecordName.shared(key, "");
    }

    void converge(Duration limit) {
        sim.runUntil(
                "all stores are equal",
                limit,
                () -> sim.running().stream().map(WithStores::records).distinct().count() == 1);
    }

    byte[] noise(int length) {
        byte[] bytes = new byte[length];
        sim.random.nextBytes(bytes);
        return bytes;
    }

    /** The first node that sends such a packet damages all of them, at their last byte or before their body. */
    void corruptOneSender(int type, int bytesFromEnd) {
        AtomicReference<SimNode> liar = new AtomicReference<>();
        sim.network.tap = (from, packet) -> {
            if (packet.type() != type
                    || packet.size() < 150
                    || !liar.updateAndGet(first -> first == null ? from : first).equals(from)) {
                return packet;
            }
            byte[] bytes = packet.bytes().clone();
            bytes[bytes.length - bytesFromEnd]++;
            return Aep.parse(bytes);
        };
    }
}
