package anet.batch.submitter;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.batch.protocol.BatchMessage;
import anet.batch.protocol.MessageChannel;
import anet.crypto.VerifyingKey;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A worker, as the dispatcher sees it. */
final class RemoteWorker {
    /** After this many ticks without a word its jobs go to others as well, and after the second it is dialled anew. */
    static final int SILENT_TICKS = 10;

    static final int LOST_TICKS = 75;

    final VerifyingKey key;
    final String address;
    final Map<Long, JobAttempt> runs = new LinkedHashMap<>();

    /** Set by the thread that reads from it. */
    final AtomicBoolean heard = new AtomicBoolean();

    @Nullable
    MessageChannel link;

    /** 0 until it has said welcome on this link. */
    int slots;

    int silentTicks;

    /** Set by the thread that reads from it. */
    volatile boolean everWelcomed;

    /** Why it is not dialled again. */
    @Nullable
    AnetException refusal;

    RemoteWorker(VerifyingKey key) {
        this.key = key;
        this.address = key.toString();
    }

    boolean isUsable() {
        return slots > 0 && silentTicks < SILENT_TICKS;
    }

    int freeSlots() {
        return isUsable() ? Math.max(0, slots - runs.size()) : 0;
    }

    void send(BatchMessage message) {
        requireNonNull(link).send(message);
    }
}
