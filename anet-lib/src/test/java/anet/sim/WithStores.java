package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.command.Reply;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.record.ChunkId;
import anet.record.RecordFilter;
import anet.record.RecordName;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;

/**
 * The base class of simulation tests that inspect the nodes' record stores. It has methods to read a store, to wait
 * until all stores are equal, and to corrupt packets.
 */
abstract class WithStores extends Simulated {
    static final int MIB = 1 << 20;

    static long received(SimNode node) {
        return node.status().object("traffic").requiredNumber("bytesIn");
    }

    static Set<String> records(SimNode node) {
        return node.disk("static").rows("records").keySet().stream()
                .map(HexFormat.of()::formatHex)
                .collect(Collectors.toSet());
    }

    /** The bytes of the chunks that the store's tables know of. */
    static long chunkBytes(SimNode node) {
        return node.disk("static").rows("chunks").values().stream()
                        .mapToLong(index -> index.length)
                        .sum()
                + node.disk("static").rows("contents").values().stream()
                        .mapToLong(id -> new ChunkId(id).size())
                        .sum();
    }

    static VirtualFolder packs(SimNode node) {
        return node.disk("static").folder();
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

    /** Puts two values that share every other 256 KiB, so that deleting "whole" leaves holes. Returns that of "half". */
    byte[] putWholeAndHalf(SimClient client, int wholeBytes) {
        byte[] whole = noise(wholeBytes);
        ByteWriter half = new ByteWriter();
        for (int at = 0; at < wholeBytes; at += MIB / 2) {
            half.raw(whole, at, MIB / 4);
        }
        client.put("whole", whole);
        client.put("half", half.toBytes());
        return half.toBytes();
    }

    /** Deletes every record, after which nothing may be left of any chunk. */
    void assertAllSpaceComesBack(SimNode node) {
        SimClient client = node.client();
        client.list(RecordFilter.ALL).forEach(info -> client.delete(info.name().primary()));
        sim.run(seconds(30));
        assertThat(List.of("chunks", "locations", "unused", "contents", "packs", "uses", "garbage"))
                .allSatisfy(table ->
                        assertThat(node.disk("static").rows(table)).as(table).isEmpty());
        assertThat(packs(node).names()).isEmpty();
        assertThat(node.status().object("modules").object("static").requiredNumber("storedBytes"))
                .isEqualTo(node.disk("static").rows("records").values().stream()
                        .mapToLong(row -> row.length)
                        .sum());
    }
}
