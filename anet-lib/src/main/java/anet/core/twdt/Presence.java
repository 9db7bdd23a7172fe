package anet.core.twdt;

import java.util.function.Consumer;

/** Where a listening end can be found. */
interface Presence {
    /** Gives {@code taker} a pipe from each one who looks the tag up, until the result is run. */
    Runnable answer(Tag tag, Consumer<Pipe> taker);
}
