package anet.core.staticdata.release;

import anet.base.AnetException;
import anet.core.staticdata.pack.Packs;
import anet.crypto.SigningKey;
import anet.module.ModuleContext;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a {@link Checkout}. While workers sign some batches, the storage thread finds the next and stores the last. */
final class CheckoutRun {
    private static final int MAX_BATCHES = 3;

    private final ModuleContext context;
    private final Packs packs;
    private final Checkout checkout;
    private final @Nullable SigningKey key;
    private final Consumer<@Nullable AnetException> ended;

    /** Null once there is no further batch. */
    private byte @Nullable [] cursor = {};

    private boolean preparing;
    private int batches;
    private @Nullable AnetException failure;

    /** @param ended gets the first error, or null */
    CheckoutRun(
            ModuleContext context,
            Packs packs,
            Checkout checkout,
            @Nullable SigningKey key,
            Consumer<@Nullable AnetException> ended) {
        this.context = context;
        this.packs = packs;
        this.checkout = checkout;
        this.key = key;
        this.ended = ended;
    }

    void proceed() {
        byte[] from = failure == null ? cursor : null;
        if (from == null && batches == 0) {
            ended.accept(failure);
        } else if (from != null && !preparing && batches < MAX_BATCHES) {
            preparing = true;
            batches++;
            packs.store.read(
                    transaction -> checkout.prepare(transaction, from),
                    this::prepared,
                    packs.reader.repairing(this::failed));
        }
    }

    private void prepared(Checkout.Batch batch) {
        preparing = false;
        cursor = batch.cursor().length == 0 ? null : batch.cursor();
        if (batch.drafts().isEmpty()) {
            batches--;
        } else {
            context.offload(
                    () -> checkout.sign(batch.drafts(), key),
                    records -> packs.store.writeAlone(
                            null,
                            transaction -> {
                                checkout.store(transaction, records);
                                return true;
                            },
                            done -> {
                                batches--;
                                proceed();
                            },
                            this::failed),
                    this::failed);
        }
        proceed();
    }

    private void failed(AnetException error) {
        failure = failure == null ? error : failure;
        batches--;
        proceed();
    }
}
