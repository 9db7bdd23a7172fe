package anet.core.staticdata;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.FuzzTarget;
import anet.base.Json;
import anet.core.staticdata.backup.ExportFormat;
import anet.core.staticdata.backup.StoreEntry;
import anet.core.staticdata.chunk.Chunk;
import anet.core.staticdata.chunk.Chunker;
import anet.core.staticdata.chunk.IndexBuilder;
import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.ItemSet;
import anet.core.staticdata.store.Range;
import anet.core.staticdata.store.StoreTransaction;
import anet.core.staticdata.store.TableKeys;
import anet.core.staticdata.sync.Reconciliation;
import anet.crypto.Sha256;
import anet.crypto.SigningKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.record.Attributes;
import anet.record.ChunkId;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.sim.MemoryTables;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

public final class SyncTargets {
    private static final byte[] VALUE = new byte[StaticRecord.MAX_INLINE_BYTES + 1];
    private static final List<Chunk> CHUNKS =
            new IndexBuilder().add(Chunk.ofData(new Chunker().cut(VALUE, true)), true);
    private static final StaticRecord SMALL =
            record(ValueContent.inline(new byte[3]), SigningKey.generate(new Random(1)));
    private static final StaticRecord LARGE = record(
            new ValueContent(
                    VALUE.length,
                    "00".repeat(Sha256.BYTES),
                    ChunkId.writeList(List.of(CHUNKS.get(1).id()))),
            null);

    private SyncTargets() {}

    private static StaticRecord record(ValueContent content, SigningKey key) {
        RecordName name = new RecordName(key == null ? null : key.verifyingKey(), "key", "second");
        Attributes attributes = new Attributes(List.of(FormatTag.of("ZSTD")), true, Instant.EPOCH);
        return StaticRecord.of(
                new RecordInfo(
                        1,
                        name,
                        5,
                        content.size(),
                        content.sha256(),
                        Instant.ofEpochMilli(9),
                        false,
                        false,
                        attributes),
                content.body(),
                key);
    }

    /** A question or an answer is put to a real set. */
    public static FuzzTarget messages() throws IOException {
        MemoryTables tables = new MemoryTables();
        ItemSet set = new ItemSet(
                TableKeys.cluster("main"), tables.get(StoreTransaction.RECORDS), tables.get(StoreTransaction.SUMS));
        for (int number = 0; number < 300; number++) {
            StaticRecord record =
                    record(ValueContent.inline(new ByteWriter().i32(number).toBytes()), null);
            set.add(Item.of(record), record);
        }
        set.flush();
        SyncMessage.Ask ask = new SyncMessage.Ask(List.of(new SyncMessage.Question(Range.ALL, false)));
        SyncMessage.Answer answer = Reconciliation.answer(set, ask);
        List<byte[]> seeds = Stream.of(
                        ask,
                        answer,
                        new SyncMessage.Ask(answer.summaries().stream()
                                .map(part -> new SyncMessage.Question(part.range(), false))
                                .toList()),
                        new SyncMessage.Offer(List.of(Item.of(SMALL))),
                        new SyncMessage.FetchChunks(Item.of(LARGE), 0, List.of(0, 1), true),
                        new SyncMessage.ChunksFetched())
                .map(message -> message.write(new ByteWriter()).toBytes())
                .toList();
        return new FuzzTarget("sync", seeds, bytes -> {
            SyncMessage message = SyncMessage.read(new ByteReader(bytes));
            if (message instanceof SyncMessage.Ask asked) {
                Reconciliation.answer(set, asked).write(new ByteWriter());
            } else if (message instanceof SyncMessage.Answer answered) {
                Reconciliation.followUp(set, answered.summaries());
            }
        });
    }

    public static FuzzTarget records() {
        return new FuzzTarget("records", List.of(SMALL.bytes(), LARGE.bytes()), bytes -> {
            StaticRecord record = StaticRecord.parse(bytes);
            record.check(0);
            record.indexes();
            Json.parse(record.emptied().info().toJson().toString());
        });
    }

    public static FuzzTarget export() {
        ByteWriter out = new ByteWriter().raw(ExportFormat.START.getBytes(US_ASCII));
        Stream.of(new StoreEntry.ChunkEntry(CHUNKS.get(1)), new StoreEntry.RecordEntry(SMALL))
                .forEach(piece -> ExportFormat.write(piece, out));
        ExportFormat.writeEnd(1, out);
        return new FuzzTarget("export", List.of(out.toBytes()), bytes -> {
            ExportFormat format = new ExportFormat();
            format.read(Arrays.copyOf(bytes, bytes.length / 2), false, new ArrayList<>());
            format.read(Arrays.copyOfRange(bytes, bytes.length / 2, bytes.length), true, new ArrayList<>());
        });
    }
}
