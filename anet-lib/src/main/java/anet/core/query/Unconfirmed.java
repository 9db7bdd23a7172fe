package anet.core.query;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The tickets of the queries that a neighbour has not confirmed, by their numbers. Neighbouring numbers share a page. */
final class Unconfirmed {
    private static final int PAGE_SLOTS = 32;

    private static final class Page {
        final long number;
        final @Nullable Ticket[] tickets = new Ticket[PAGE_SLOTS];
        int count;

        Page(long number) {
            this.number = number;
        }
    }

    private final Map<Long, Page> pages = new LinkedHashMap<>();
    private Page filling = new Page(-1);
    private Page emptying = filling;
    private long bytes;

    /** Each number is higher than those before it. */
    void put(long sequence, Ticket ticket) {
        if (filling.number != sequence / PAGE_SLOTS) {
            filling = new Page(sequence / PAGE_SLOTS);
        }
        if (filling.count++ == 0) {
            pages.put(filling.number, filling);
        }
        filling.tickets[(int) (sequence % PAGE_SLOTS)] = ticket;
        bytes += ticket.costBytes;
    }

    @Nullable
    Ticket remove(long sequence) {
        if (emptying.number != sequence / PAGE_SLOTS) {
            Page page = pages.get(sequence / PAGE_SLOTS);
            if (page == null) {
                return null;
            }
            emptying = page;
        }
        Ticket ticket = emptying.tickets[(int) (sequence % PAGE_SLOTS)];
        if (ticket != null) {
            emptying.tickets[(int) (sequence % PAGE_SLOTS)] = null;
            bytes -= ticket.costBytes;
            if (--emptying.count == 0) {
                pages.remove(emptying.number);
            }
        }
        return ticket;
    }

    void releaseAll() {
        List<Page> held = List.copyOf(pages.values());
        pages.clear();
        filling = new Page(-1);
        emptying = filling;
        bytes = 0;
        held.forEach(
                page -> Arrays.stream(page.tickets).filter(Objects::nonNull).forEach(Ticket::release));
    }

    long bytes() {
        return bytes;
    }

    boolean isEmpty() {
        return bytes == 0;
    }
}
