package anet.core.staticdata;

import java.util.function.BooleanSupplier;
import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Reply;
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

/** Checks the whole store: the file's structure, every hash and signature, and the indexes that lead to the records. */
final class Verifier {
    private final ModuleContext context;
    private final Store store;
    private final List<String> clusters;
    private final Request request;
    private final BooleanSupplier cancelled;
    private final Walk walk;
    private final MessageDigest value = Sha256.newDigest();
    private final List<String> liars = new ArrayList<>();
    private long records;
    private long bytes;

    Verifier(CoreModule.Context context, Store store, Request request, BooleanSupplier cancelled) {
        this.context = context;
        this.store = store;
        this.clusters = context.clusters();
        this.request = request;
        this.cancelled = cancelled;
        this.walk = new Walk(store, clusters, Verifier::checkRecord, false);
    }

    void start() {
        store.read(
                ledger -> {
                    ledger.checkStructure();
                    for (String cluster : clusters) {
                        ledger.items(cluster).checkSums();
                    }
                    return List.<Piece>of();
                },
                this::digest,
                this::failed);
    }

    private static boolean checkRecord(Ledger ledger, String cluster, StaticRecord record) throws IOException {
        StaticRecord named =
                ledger.find(cluster, record.info().service(), record.info().name());
        if (named == null || !Item.of(named).equals(Item.of(record)) || !record.isAuthentic()) {
            throw new Storage.DamagedException(
                    "record " + record.info().name() + " has lost its name or its signature");
        }
        return true;
    }

    private void digest(List<Piece> pieces) {
        context.offload(
                () -> {
                    pieces.forEach(this::digest);
                    return true;
                },
                done -> {
                    if (walk.isDone() || cancelled.getAsBoolean()) {
                        finish();
                    } else {
                        walk.next(this::digest, this::failed);
                    }
                },
                this::failed);
    }

    /** Chunks that are whole but do not add up to the stated hash are their writer's fault, not the disk's. */
    private void digest(Piece piece) {
        bytes += piece.bytes().length;
        if (piece instanceof Piece.Chunk chunk && !chunk.id().index()) {
            value.update(chunk.bytes());
        } else if (piece instanceof Piece.Whole whole) {
            records += whole.record().info().service() <= Services.LAST ? 1 : 0;
            boolean honest = HexFormat.of()
                    .formatHex(value.digest())
                    .equals(whole.record().info().sha256());
            if (!honest && !whole.record().indexes().isEmpty() && liars.size() < 10) {
                liars.add(whole.record().info().name().toString());
            }
        }
    }

    private void finish() {
        if (liars.isEmpty()) {
            walk.close();
            request.reply(new Reply.Text(
                    new Json().put("records", records).put("bytes", bytes).toString()));
        } else {
            failed(Failure.FAILED.because(
                    "these records were written with a wrong hash: " + String.join(", ", liars),
                    "put them again, or delete them"));
        }
    }

    private void failed(AnetException error) {
        walk.close();
        request.fail(error);
    }
}
