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

/**
 * The submitter's state of one batch worker: its channel, its slots, its job attempts and how long it has been silent.
 */
final class RemoteWorker {
    /**
     * After this many ticks without a message, the worker's jobs go to other workers as well. After
     * {@link #LOST_TICKS}, its channel is closed and it is dialled again.
     */
    static final int SILENT_TICKS = 10;

    static final int LOST_TICKS = 75;

    final VerifyingKey key;
    final String address;
    final Map<Long, JobAttempt> attempts = new LinkedHashMap<>();

    /** Set by the worker's {@link WorkerConnection} thread. */
    final AtomicBoolean heard = new AtomicBoolean();

    @Nullable
    MessageChannel channel;

    /** 0 until the worker has sent a {@link BatchMessage.Welcome} on the current channel. */
    int slots;

    int silentTicks;

    /** Set by the worker's {@link WorkerConnection} thread. */
    volatile boolean everWelcomed;

    /** The error for which the worker is not dialled again, if any. */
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
        return isUsable() ? Math.max(0, slots - attempts.size()) : 0;
    }

    void send(BatchMessage message) {
        requireNonNull(channel).send(message);
    }
}
