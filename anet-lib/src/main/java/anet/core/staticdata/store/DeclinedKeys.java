package anet.core.staticdata.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.packet.Services;
import anet.record.RecordName;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The starts of the primary keys whose records this node does not keep. */
public record DeclinedKeys(List<String> prefixes) {
    public static final DeclinedKeys NONE = new DeclinedKeys(List.of());

    private static final int ROUND_RECORDS = 500;

    public boolean covers(int service, RecordName name) {
        return !prefixes.isEmpty()
                && service <= Services.LAST
                && prefixes.stream().anyMatch(name.primary()::startsWith);
    }

    /** Throws that kind of failure if the name is declined. */
    public void check(int service, RecordName name, Failure failure) throws AnetException {
        if (covers(service, name)) {
            throw failure.because(
                    "this node declines the key '" + name.primary() + "'",
                    "'anetctl static decline' lists the prefixes, and --undo takes one back");
        }
    }

    /** Removes some of the declined records, without tombstones. Returns whether there were any. */
    public boolean purge(StoreTransaction transaction, List<String> clusters) throws IOException {
        for (String cluster : clusters) {
            for (int service : RecordListing.services(transaction, List.of(cluster))) {
                byte[] scope = StoreTransaction.scope(cluster, service);
                for (String prefix : prefixes) {
                    byte[] from = TableKeys.join(scope, prefix.getBytes(UTF_8));
                    List<RecordName> names = new ArrayList<>();
                    transaction
                            .table(StoreTransaction.NAMES)
                            .scanKeys(
                                    from,
                                    TableKeys.end(from),
                                    (key, unused) -> names.add(TableKeys.parseName(key, scope.length, false))
                                            && names.size() < ROUND_RECORDS);
                    for (RecordName name : names) {
                        transaction.forget(cluster, requireNonNull(transaction.find(cluster, service, name)));
                    }
                    if (!names.isEmpty()) {
                        return true;
                    }
                }
            }
        }
        return false;
    }
}
