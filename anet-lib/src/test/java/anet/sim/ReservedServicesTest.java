package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Reply;
import anet.command.StaticCommand;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.chunk.IndexBuilder;
import anet.core.staticdata.store.ReservedQuota;
import anet.core.staticdata.store.StoreTransaction;
import anet.crypto.Sha256;
import anet.crypto.SigningKey;
import anet.packet.Services;
import anet.record.Attributes;
import anet.record.ChunkId;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a member can make other nodes keep on the services that no filter sees. */
class ReservedServicesTest extends WithChains {
    private static final Instant FAR_AHEAD = Instant.parse("2200-01-01T00:00:00Z");

    private StaticRecord record(
            int service, boolean signed, String primary, String secondary, Instant expires, int bytes) {
        SigningKey key = SigningKey.generate(sim.random);
        byte[] value = new byte[bytes];
        RecordInfo info = new RecordInfo(
                service,
                new RecordName(signed ? key.verifyingKey() : null, primary, secondary),
                1,
                bytes,
                HexFormat.of().formatHex(Sha256.of(value)),
                expires,
                false,
                false,
                Attributes.NONE);
        byte[] body = bytes > StaticRecord.MAX_INLINE_BYTES
                ? ChunkId.writeList(List.of(indexOf(value).id()))
                : value;
        return StaticRecord.of(info, body, key);
    }

    private static Chunk indexOf(byte[] value) {
        return new IndexBuilder()
                .add(List.of(Chunk.of(false, ByteBuffer.wrap(value))), true)
                .get(1);
    }

    private List<StaticRecord> undefinedRecords() {
        return List.of(
                record(Services.DESCRIPTORS + 1, true, "relay", "", FAR_AHEAD, 3),
                record(Services.DESCRIPTORS, false, "relay", "", FAR_AHEAD, 3),
                record(Services.DESCRIPTORS, true, "other", "", FAR_AHEAD, 3),
                record(Services.DESCRIPTORS, true, "relay", "second", FAR_AHEAD, 3),
                record(Services.DESCRIPTORS, true, "relay", "", null, 3),
                record(Services.DESCRIPTORS, true, "relay", "", FAR_AHEAD, 20_000));
    }

    /** Past every check, as an earlier version or a dishonest node would store them. */
    private static void plant(SimNode node, List<StaticRecord> records) throws IOException {
        node.disk("static").transaction(tables -> {
            StoreTransaction transaction = new StoreTransaction(tables, 0, Long.MAX_VALUE, new ChunkPins());
            for (StaticRecord record : records) {
                if (!record.indexes().isEmpty()) {
                    transaction
                            .chunks()
                            .putIndex(
                                    "main", indexOf(new byte[(int) record.info().size()]), 0);
                }
                transaction.store(List.of("main"), record);
            }
            return transaction.finish();
        });
    }

    @Test
    void undefinedKindsAreRefusedAskedForOnceAndRemovedFromAnOlderStore() throws IOException {
        List<SimNode> line = settled(sim.line(2));
        Set<String> descriptors = records(line.get(1));
        assertThat(descriptors).hasSize(2);
        plant(line.get(0), undefinedRecords());
        sim.run(seconds(2000));
        assertThat(records(line.get(1))).isEqualTo(descriptors);
        assertThat(line.get(1).drops("badRecord")).isEqualTo(6);

        line.get(0).stop();
        line.get(0).start();
        converge(seconds(20));
        assertThat(records(line.get(0))).hasSize(2);
        SimClient client = line.get(0).client();
        assertThat(client.call(new StaticCommand.Verify(client.target(1)))).isInstanceOf(Reply.Text.class);
    }

    @Test
    void aFloodOfDescriptorsStaysWithinTheBoundAndHonestOnesStay() throws IOException {
        List<SimNode> line = settled(sim.line(4));
        SimNode victim = line.get(1);
        Set<String> honest = records(victim);
        line.get(2).stop();
        line.get(3).stop();
        sim.run(seconds(60));
        honest.retainAll(records(victim));
        assertThat(honest).as("the descriptors of the two that have stopped").hasSizeGreaterThanOrEqualTo(2);

        plant(
                line.get(0),
                Stream.generate(() -> record(Services.DESCRIPTORS, true, "relay", "", FAR_AHEAD, 16_000))
                        .limit(3000)
                        .toList());
        sim.run(seconds(500));
        long fetchedBytes = line.get(0).bytesOut();
        assertThat(fetchedBytes).isGreaterThan(3000 * 16_000L);
        assertThat(victim.status().object("modules").object("static").requiredNumber("storedBytes"))
                .isLessThan(ReservedQuota.MAX_BYTES + (4 << 20));
        assertThat(records(victim)).containsAll(honest);
        assertThat(victim.drops("reservedOverflow")).isPositive();

        sim.run(seconds(10_000));
        assertThat(line.get(0).bytesOut() - fetchedBytes)
                .as("what was removed is not fetched again")
                .isLessThan(2 << 20);
    }
}
