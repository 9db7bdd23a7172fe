package anet.core.staticdata.sync;

import static org.assertj.core.api.Assertions.assertThat;

import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Range;
import anet.core.staticdata.store.StoreTransaction;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.Attributes;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.sim.MemoryTables;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class ReconciliationTest {
    private static StaticRecord record(int key, long version) {
        return StaticRecord.of(
                new RecordInfo(
                        1,
                        RecordName.shared("key" + key, ""),
                        version,
                        0,
                        ValueContent.inline(new byte[0]).sha256(),
                        null,
                        false,
                        false,
                        Attributes.NONE),
                new byte[0],
                null);
    }

    private static SyncMessage overTheWire(SyncMessage message) {
        return SyncMessage.read(new ByteReader(message.write(new ByteWriter()).toBytes()));
    }

    @Property(seed = "1", tries = 25)
    void findsTheSetDifference(
            @ForAll long seed, @ForAll @IntRange(max = 6000) int size, @ForAll @IntRange(max = 100) int percentApart)
            throws IOException {
        Random random = new Random(seed);
        StoreTransaction theirs = new StoreTransaction(new MemoryTables(), 0, Long.MAX_VALUE, new ChunkPins());
        StoreTransaction ours = new StoreTransaction(new MemoryTables(), 0, Long.MAX_VALUE, new ChunkPins());
        for (int step = 0; step < size; step++) {
            // Few versions, so that many bounds reach into the ids; and overwrites, so that buckets shrink too.
            StaticRecord record = record(random.nextInt(size), 1 + step / 700);
            for (StoreTransaction transaction : List.of(theirs, ours)) {
                if (random.nextInt(200) >= percentApart) {
                    transaction.store(List.of("other", "main", "mainly"), record);
                }
                if (random.nextInt(300) == 0) {
                    transaction.finish();
                }
            }
        }
        theirs.finish();
        ours.finish();

        Set<Item> found = new HashSet<>();
        Deque<SyncMessage.Question> open = new ArrayDeque<>(List.of(new SyncMessage.Question(Range.ALL, false)));
        while (!open.isEmpty()) {
            SyncMessage.Ask ask = (SyncMessage.Ask) overTheWire(new SyncMessage.Ask(List.of(open.pop())));
            SyncMessage.Answer answer =
                    (SyncMessage.Answer) overTheWire(Reconciliation.answer(theirs.items("main"), ask));
            found.addAll(answer.items());
            open.addAll(Reconciliation.followUp(ours.items("main"), answer.summaries()));
        }
        Set<Item> held = Set.copyOf(ours.items("main").items(Range.ALL, Integer.MAX_VALUE));
        Set<Item> difference = new HashSet<>(theirs.items("main").items(Range.ALL, Integer.MAX_VALUE));
        assertThat(theirs.items("main").digest(Range.ALL).count()).isEqualTo(difference.size());
        if (percentApart == 0 && size > 100) {
            assertThat(found).isEmpty();
        }
        difference.removeAll(held);
        found.removeAll(held);
        assertThat(found).isEqualTo(difference);
    }
}
