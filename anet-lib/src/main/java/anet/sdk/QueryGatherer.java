package anet.sdk;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.SendQueries;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Gathers single queries into commands. A query is written at once if the daemon has answered all earlier ones. Otherwise
 * it waits, with those that follow it, for that answer, or until they fill a command.
 */
final class QueryGatherer {
    private static final int FULL_BYTES = 64 << 10;

    /** What a query is counted as beyond its bytes: at most its length in a command. */
    private static final int OVERHEAD_BYTES = 3;

    /** Set aside for each command before it is filled, since the reader thread may write it, which must never wait for room. */
    private static final int RESERVED_BYTES = 768 << 10;

    private final DaemonConnection connection;
    private List<byte[]> queries = new ArrayList<>();
    private @Nullable Service service;
    private int bytes;
    private volatile int unanswered;
    private volatile @Nullable AnetException failure;

    QueryGatherer(DaemonConnection connection) {
        this.connection = connection;
    }

    void add(Service via, byte[] query) throws AnetException {
        if (!join(via, query)) {
            connection.reserve(RESERVED_BYTES);
            begin(via, query);
        }
    }

    private synchronized boolean join(Service via, byte[] query) throws AnetException {
        throwFailure();
        if (queries.isEmpty() || !via.sendsLike(requireNonNull(service))) {
            return false;
        }
        append(query);
        return true;
    }

    private synchronized void begin(Service via, byte[] query) {
        write();
        service = via;
        append(query);
    }

    private void append(byte[] query) {
        queries.add(query);
        bytes += query.length + OVERHEAD_BYTES;
        if (unanswered == 0 || bytes >= FULL_BYTES || queries.size() == SendQueries.MAX_PAYLOADS) {
            write();
        }
    }

    /** Writes what waits, so that it comes before any later command. */
    synchronized void write() {
        if (!queries.isEmpty()) {
            Command command = requireNonNull(service).sending(queries, Service.EVERYWHERE);
            queries = new ArrayList<>();
            bytes = 0;
            unanswered = unanswered + 1;
            connection.submitReserved(command, RESERVED_BYTES).whenComplete((reply, error) -> answered(error));
        }
    }

    private synchronized void answered(@Nullable Throwable error) {
        if (failure == null && error != null) {
            failure = AnetException.of(error);
        }
        if (unanswered == 1) {
            write();
        }
        unanswered = unanswered - 1;
        notifyAll();
    }

    /** Whether there is nothing to wait for or to report. It never blocks. */
    boolean isFlushed() {
        return unanswered == 0 && failure == null;
    }

    /** Waits until the daemon has answered all, and throws the first failure that has not been thrown yet. */
    synchronized void flush(@Nullable Duration limit) throws AnetException {
        write();
        long start = System.nanoTime();
        try {
            while (unanswered > 0) {
                long leftNanos = limit == null ? Long.MAX_VALUE : limit.toNanos() - (System.nanoTime() - start);
                if (leftNanos <= 0) {
                    throw Futures.timedOut(requireNonNull(limit));
                }
                TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
            }
        } catch (InterruptedException e) {
            throw Futures.interrupted();
        }
        throwFailure();
    }

    private void throwFailure() throws AnetException {
        AnetException first = failure;
        failure = null;
        if (first != null) {
            throw first;
        }
    }
}
