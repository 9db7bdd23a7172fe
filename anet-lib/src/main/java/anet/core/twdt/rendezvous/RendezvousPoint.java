package anet.core.twdt.rendezvous;

import anet.core.twdt.circuit.MessagePipe;
import java.util.function.Consumer;

/**
 * A place where a listener registers its tag so that openers can find it: the proxies of its chains or, for an exit,
 * its own node.
 */
public interface RendezvousPoint {
    /** Gives {@code onPipe} a pipe from each node that looks the tag up. Running the result unregisters the tag. */
    Runnable register(LookupTag tag, Consumer<MessagePipe> onPipe);
}
