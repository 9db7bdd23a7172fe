package anet.core.query;

import anet.packet.Aep;
import anet.packet.Bundle;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Maps the sequence number of each query that a neighbour has not yet acknowledged to its {@link PendingAck}.
 * Consecutive numbers share a page, which is a small array.
 */
final class UnackedQueries {
    private static final int PAGE_SLOTS = 32;

    /** A sent query or bundle. It fills one slot for each of its queries. */
    private static final class Sent {
        final PendingAck pending;
        final int costBytes;
        int slots;

        Sent(PendingAck pending, Aep packet) {
            this.pending = pending;
            this.costBytes = PendingAck.cost(packet);
            this.slots = Bundle.count(packet);
        }
    }

    private static final class Page {
        final long number;
        final @Nullable Sent[] slots = new Sent[PAGE_SLOTS];
        int count;

        Page(long number) {
            this.number = number;
        }
    }

    private final Map<Long, Page> pages = new LinkedHashMap<>();
    private Page filling = new Page(-1);
    private Page emptying = filling;
    private long bytes;

    /** @param first the number of the packet's first query, which is higher than any before it */
    void put(long first, Aep packet, PendingAck pending) {
        Sent sent = new Sent(pending, packet);
        for (long sequence = first; sequence < first + sent.slots; sequence++) {
            if (filling.number != sequence / PAGE_SLOTS) {
                filling = new Page(sequence / PAGE_SLOTS);
            }
            if (filling.count++ == 0) {
                pages.put(filling.number, filling);
            }
            filling.slots[(int) (sequence % PAGE_SLOTS)] = sent;
        }
        bytes += sent.costBytes;
    }

    /** Removes a query. Returns its {@link PendingAck} if it was the last unacknowledged query of its packet. */
    @Nullable
    PendingAck remove(long sequence) {
        if (emptying.number != sequence / PAGE_SLOTS) {
            Page page = pages.get(sequence / PAGE_SLOTS);
            if (page == null) {
                return null;
            }
            emptying = page;
        }
        Sent sent = emptying.slots[(int) (sequence % PAGE_SLOTS)];
        if (sent == null) {
            return null;
        }
        emptying.slots[(int) (sequence % PAGE_SLOTS)] = null;
        if (--emptying.count == 0) {
            pages.remove(emptying.number);
        }
        if (--sent.slots > 0) {
            return null;
        }
        bytes -= sent.costBytes;
        return sent.pending;
    }

    void releaseAll() {
        List<Sent> held = pages.values().stream()
                .flatMap(page -> Arrays.stream(page.slots))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        pages.clear();
        filling = new Page(-1);
        emptying = filling;
        bytes = 0;
        held.forEach(sent -> sent.pending.release());
    }

    long bytes() {
        return bytes;
    }

    boolean isEmpty() {
        return bytes == 0;
    }
}
