package anet.packet;

/**
 * Thrown when bytes from a peer, a client or a file break their format. The connection that the bytes came from is
 * closed.
 */
public final class MalformedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public MalformedException(String message) {
        super(message);
    }
}
