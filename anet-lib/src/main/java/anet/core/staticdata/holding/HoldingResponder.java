package anet.core.staticdata.holding;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.core.call.NodeQuestions;
import anet.core.staticdata.protocol.RecordPackets;
import anet.core.staticdata.release.FolderReads;
import anet.core.staticdata.store.FolderIndex;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.sync.Replica;
import anet.core.staticdata.sync.ReplicaProbe;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.RecordInfo;
import anet.record.StaticRecord;
import anet.record.manifest.Manifest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers the question whether this node holds some records, or later versions of them. A manifest counts only with all the
 * files of its release. The question is a list of one or two records' infos.
 */
final class HoldingResponder implements NodeQuestions.Responder {
    private static final int MAX_CHECKS = 256;
    private static final int MAX_ASKERS = 64;

    /** @param exact whether only the very same version counts, so that nothing is told of a record that a filter keeps in */
    private record Check(String cluster, List<RecordInfo> wanted, boolean exact) {}

    private final CoreModule.Context context;
    private final Store store;
    private final FolderReads folders;
    private final Function<String, Replica> replicas;

    /** The checks under way. A question that is asked again meanwhile shares the result. */
    private final Map<Check, List<Consumer<byte[]>>> checks = new HashMap<>();

    HoldingResponder(CoreModule.Context context, Store store, FolderReads folders, Function<String, Replica> replicas) {
        this.context = context;
        this.store = store;
        this.folders = folders;
        this.replicas = replicas;
    }

    static byte[] question(List<RecordInfo> wanted) {
        return new ByteWriter()
                .list(
                        wanted,
                        (out, info) -> out.bytes(info.write(new ByteWriter()).toBytes()))
                .toBytes();
    }

    /** Whether the cluster's filter lets the record out. Its name must not go where the record may not. */
    static boolean passesFilter(CoreModule.Context context, String cluster, StaticRecord record) {
        try {
            return !context.destinations(ModuleRequest.groupOf(cluster), RecordPackets.of(record))
                    .isEmpty();
        } catch (AnetException refused) {
            return false;
        }
    }

    @Override
    public boolean asked(String cluster, byte[] question, Consumer<byte[]> answer) {
        List<RecordInfo> wanted = new ByteReader(question).list(2, in -> RecordInfo.read(new ByteReader(in.bytes())));
        boolean passes = !context.hasFilter()
                || wanted.stream()
                        .allMatch(info -> passesFilter(context, cluster, StaticRecord.of(info, new byte[0], null)));
        Check check = new Check(cluster, wanted, !passes);
        List<Consumer<byte[]>> askers = checks.get(check);
        if (askers == null && checks.size() < MAX_CHECKS) {
            checks.put(check, new ArrayList<>(List.of(answer)));
            examine(check, 0);
        } else if (askers != null && askers.size() < MAX_ASKERS) {
            askers.add(answer);
        } else {
            context.dropped("questionOverflow", 1);
        }
        return passes;
    }

    private void examine(Check check, int index) {
        if (index == check.wanted.size()) {
            finish(check, Holding.HAS, "");
            return;
        }
        RecordInfo wanted = check.wanted.get(index);
        if (store.declined.covers(wanted.service(), wanted.name())) {
            finish(check, Holding.DECLINED, "it declines that key");
            return;
        }
        Consumer<Boolean> then = held -> {
            Replica replica = replicas.apply(check.cluster);
            if (held) {
                examine(check, index + 1);
            } else {
                finish(
                        check,
                        replica.isHeldBack(wanted.version()) ? Holding.DECLINED : Holding.BEHIND,
                        replica.obstacle(wanted.version()));
            }
        };
        Consumer<AnetException> failed = error -> finish(check, Holding.BEHIND, error.getMessage());
        store.read(
                transaction -> isOrReplaces(
                        transaction.find(check.cluster, wanted.service(), wanted.name()), wanted, check.exact),
                held -> {
                    if (held && Manifest.isNameOfOne(wanted.name())) {
                        folders.isComplete(check.cluster, wanted.service(), wanted.name(), then, failed);
                    } else {
                        then.accept(held);
                    }
                },
                failed);
    }

    private static boolean isOrReplaces(@Nullable StaticRecord held, RecordInfo wanted, boolean exact) {
        return held != null
                && ((!exact && held.info().version() > wanted.version())
                        || (held.info().version() == wanted.version()
                                && held.info().sha256().equals(wanted.sha256())));
    }

    private void finish(Check check, String state, String reason) {
        List<Consumer<byte[]>> askers = requireNonNull(checks.remove(check));
        Consumer<Holding> tell = holding -> askers.forEach(asker -> asker.accept(holding.toBytes()));
        tell.accept(new Holding(context.nodeKey().verifyingKey().nodeId(), state, reason));
        if (state.equals(Holding.HAS)) {
            replicas.apply(check.cluster)
                    .oldNeighbours()
                    .forEach((node, probe) -> probe(
                            check,
                            0,
                            null,
                            probe,
                            held -> tell.accept(new Holding(node, held ? Holding.HAS : Holding.BEHIND, ""))));
        }
    }

    /**
     * A neighbour of an earlier version cannot answer, but it tells which records it has. So it is asked for all that this node has of the
     * record or the folder, a page at a time.
     *
     * @param after null for the record itself; for a folder's files, the path after which to go on
     */
    private void probe(Check check, int index, @Nullable String after, ReplicaProbe probe, Consumer<Boolean> then) {
        if (index == check.wanted.size()) {
            then.accept(true);
            return;
        }
        RecordInfo wanted = check.wanted.get(index);
        store.read(
                transaction -> after == null
                        ? new FolderIndex.ItemPage(
                                Stream.ofNullable(transaction.find(check.cluster, wanted.service(), wanted.name()))
                                        .map(Item::of)
                                        .toList(),
                                Manifest.isNameOfOne(wanted.name()) ? "" : null)
                        : FolderIndex.items(
                                transaction, check.cluster, wanted.service(), Manifest.folderOf(wanted.name()), after),
                page -> probe.ask(page.items(), held -> {
                    if (held) {
                        probe(check, page.next() == null ? index + 1 : index, page.next(), probe, then);
                    } else {
                        then.accept(false);
                    }
                }),
                error -> context.log().debug("cannot ask a neighbour what it holds: {}", error.getMessage()));
    }
}
