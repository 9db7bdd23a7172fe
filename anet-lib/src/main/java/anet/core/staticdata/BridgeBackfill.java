package anet.core.staticdata;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Range;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.TableKeys;
import anet.module.CoreModule;
import anet.record.StaticRecord;
import java.util.ArrayList;
import java.util.List;

/**
 * Copies all of a cluster's records, a page at a time, to the clusters that a bridge joins it to. Creating it starts
 * the copy, which a node in several clusters does at every reconfiguration. New records need none of this: they cross
 * when they are stored.
 */
final class BridgeBackfill {
    private static final int PAGE_ITEMS = 64;

    private final CoreModule.Context context;
    private final Store store;
    private final String cluster;
    private boolean cancelled;

    BridgeBackfill(CoreModule.Context context, Store store, String cluster) {
        this.context = context;
        this.store = store;
        this.cluster = cluster;
        copyFrom(Range.ALL.from());
    }

    void cancel() {
        cancelled = true;
    }

    private void copyFrom(byte[] from) {
        store.read(
                transaction -> {
                    List<StaticRecord> page = new ArrayList<>();
                    for (Item item : transaction.items(cluster).items(new Range(from, Range.ALL.to()), PAGE_ITEMS)) {
                        page.add(requireNonNull(transaction.items(cluster).get(item)));
                    }
                    return page;
                },
                this::copy,
                this::failed);
    }

    private void copy(List<StaticRecord> page) {
        if (cancelled || page.isEmpty()) {
            return;
        }
        List<List<String>> targets = page.stream()
                .map(record -> context.spread(cluster, record.info().service()))
                .toList();
        store.write(
                transaction -> {
                    for (int index = 0; index < page.size(); index++) {
                        // The record may have been replaced since it was read, and its chunks collected.
                        if (transaction.items(cluster).contains(Item.of(page.get(index)))
                                && transaction.hasValue(cluster, page.get(index))) {
                            transaction.store(targets.get(index), page.get(index));
                        }
                    }
                    return TableKeys.next(Item.of(page.get(page.size() - 1)).key());
                },
                this::copyFrom,
                this::failed);
    }

    private void failed(AnetException error) {
        context.log().error("cannot copy the records of cluster {} over its bridge: {}", cluster, error.getMessage());
    }
}
