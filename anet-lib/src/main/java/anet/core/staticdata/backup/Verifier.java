package anet.core.staticdata.backup;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Reply;
import anet.core.staticdata.pack.ChunkReader;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.crypto.Sha256;
import anet.module.CoreModule;
import anet.module.ModuleContext;
import anet.module.Request;
import anet.module.Storage;
import anet.packet.Services;
import anet.record.StaticRecord;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Checks the whole store: the database's structure, every hash and signature, and the indexes that lead to the records. */
public final class Verifier {
    private final ModuleContext context;
    private final Store store;
    private final List<String> clusters;
    private final Request request;
    private final BooleanSupplier cancelled;
    private final StoreScan scan;
    private final MessageDigest value = Sha256.newDigest();
    private final List<String> wrongHashNames = new ArrayList<>();
    private @Nullable AnetException firstDamage;
    private long damagedValues;
    private long records;
    private long bytes;

    public Verifier(CoreModule.Context context, Packs packs, Request request, BooleanSupplier cancelled) {
        this.context = context;
        this.store = packs.store;
        this.clusters = context.clusters();
        this.request = request;
        this.cancelled = cancelled;
        this.scan = new StoreScan(store, packs.reader, clusters, Verifier::checkRecord, this::skips);
    }

    public void start() {
        store.read(
                transaction -> {
                    transaction.checkStructure();
                    for (String cluster : clusters) {
                        transaction.items(cluster).checkSums();
                    }
                    return List.<StoreEntry>of();
                },
                this::digest,
                this::failed);
    }

    private static boolean checkRecord(StoreTransaction transaction, String cluster, StaticRecord record)
            throws IOException {
        StaticRecord named =
                transaction.find(cluster, record.info().service(), record.info().name());
        if (named == null || !Item.of(named).equals(Item.of(record)) || !record.isAuthentic()) {
            throw new Storage.DamagedException(
                    "record " + record.info().name() + " has lost its name or its signature");
        }
        return true;
    }

    /** A damaged value does not end the scan, so that one run finds all of them and has them fetched again. */
    private boolean skips(AnetException error) {
        if (ChunkReader.isDamage(error)) {
            value.reset();
            damagedValues++;
            firstDamage = firstDamage == null ? error : firstDamage;
        }
        return ChunkReader.isDamage(error);
    }

    private void digest(List<StoreEntry> entries) {
        context.offload(
                () -> {
                    entries.forEach(this::digest);
                    return true;
                },
                done -> {
                    if (scan.isDone() || cancelled.getAsBoolean()) {
                        finish();
                    } else {
                        scan.next(this::digest, this::failed);
                    }
                },
                this::failed);
    }

    /**
     * Hashes each chunked value. If intact chunks do not add up to the hash that the record states, the fault is the
     * writer's, not the disk's.
     */
    private void digest(StoreEntry entry) {
        bytes += entry.content().remaining();
        if (entry instanceof StoreEntry.ChunkEntry chunk && !chunk.chunk().id().index()) {
            value.update(chunk.content().duplicate());
        } else if (entry instanceof StoreEntry.RecordEntry recordEntry) {
            records += recordEntry.record().info().service() <= Services.LAST ? 1 : 0;
            boolean hashMatches = HexFormat.of()
                    .formatHex(value.digest())
                    .equals(recordEntry.record().info().sha256());
            if (!hashMatches && !recordEntry.record().indexes().isEmpty() && wrongHashNames.size() < 10) {
                wrongHashNames.add(recordEntry.record().info().name().toString());
            }
        }
    }

    private void finish() {
        if (firstDamage != null) {
            failed(
                    damagedValues == 1
                            ? firstDamage
                            : firstDamage.about(damagedValues + " values are damaged; the first"));
        } else if (wrongHashNames.isEmpty()) {
            scan.close();
            request.reply(new Reply.Text(
                    new Json().put("records", records).put("bytes", bytes).toString()));
        } else {
            failed(Failure.FAILED.because(
                    "these records were written with a wrong hash: " + String.join(", ", wrongHashNames),
                    "put them again, or delete them"));
        }
    }

    private void failed(AnetException error) {
        scan.close();
        request.fail(error);
    }
}
