package anet.core.staticdata;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.crypto.Sha256;
import anet.module.CoreModule;
import anet.module.Request;
import anet.packet.ByteReader;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers clients' commands, from the local store alone. */
final class Commands {
    private static final byte[] EMPTY = {};

    private final CoreModule.Context context;
    private final Store store;

    Commands(CoreModule.Context context, Store store) {
        this.context = context;
        this.store = store;
    }

    void run(Request request, StaticCommand command) throws AnetException {
        int service = command.target().service();
        List<String> clusters = context.clustersOf(request.group(), service);
        if (command instanceof StaticCommand.Put put) {
            write(request, service, put.name(), put.value(), false);
        } else if (command instanceof StaticCommand.Delete delete) {
            write(request, service, delete.name(), EMPTY, true);
        } else if (command instanceof StaticCommand.Get get) {
            get.name().check();
            store.read(
                    ledger -> {
                        StaticRecord record = ledger.best(clusters, service, get.name());
                        return isLive(record)
                                ? new Reply.Value(requireNonNull(record).info(), record.body())
                                : missing(service, get.name());
                    },
                    request::reply,
                    request::fail);
        } else if (command instanceof StaticCommand.ListRecords list) {
            list.filter().check();
            RecordName after = list.cursor().length == 0 ? null : RecordName.read(new ByteReader(list.cursor()));
            store.read(
                    ledger -> new Listing(ledger, service, list.filter(), after).page(clusters),
                    request::reply,
                    request::fail);
        }
    }

    private void write(Request request, int service, RecordName name, byte[] value, boolean deleted)
            throws AnetException {
        if (value.length > StaticRecord.MAX_VALUE_BYTES) {
            throw StaticCommand.tooLarge();
        }
        long now = context.wallMillis();
        String sha256 = HexFormat.of().formatHex(Sha256.of(value));
        StaticRecord draft =
                StaticRecord.of(new RecordInfo(service, name, now, value.length, sha256, null, deleted), value);
        draft.check();
        List<String> clusters = context.destinations(request.group(), Server.packet(draft));
        store.write(
                ledger -> {
                    StaticRecord known = ledger.best(clusters, service, name);
                    if (deleted && !isLive(known)) {
                        return missing(service, name);
                    }
                    StaticRecord record = draft;
                    if (known != null
                            && !deleted
                            && isLive(known)
                            && known.info().sha256().equals(sha256)) {
                        record = known;
                    } else if (known != null && known.info().version() >= now) {
                        record = StaticRecord.of(
                                new RecordInfo(
                                        service, name, known.info().version() + 1, value.length, sha256, null, deleted),
                                value);
                    }
                    ledger.store(clusters, record);
                    return new Reply.Value(record.info(), EMPTY);
                },
                request::reply,
                request::fail);
    }

    private static boolean isLive(@Nullable StaticRecord record) {
        return record != null && !record.info().deleted();
    }

    private static Reply missing(int service, RecordName name) {
        return new Reply.Failed(Failure.NOT_FOUND.because("there is no record " + name + " on service " + service));
    }
}
