package anet.core.twdt.rendezvous;

import anet.core.twdt.circuit.MessagePipe;
import java.util.function.Consumer;

/** Where a listening end can be found. */
public interface RendezvousPoint {
    /** Gives {@code taker} a pipe from each one who looks the tag up, until the result is run. */
    Runnable answer(LookupTag tag, Consumer<MessagePipe> taker);
}
