package anet.packet;

/** Bytes from a peer, a client or a file that break their format. It costs the connection that they came from. */
public final class MalformedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public MalformedException(String message) {
        super(message);
    }
}
