package anet.base;

/**
 * The kinds of failure that an {@link AnetException} can have. Each kind's code is the exit code of anetd, anetctl and
 * anet-pack, and is sent to clients in a failed reply.
 */
public enum Failure {
    /** Damaged input, a broken channel, missed messages, a full disk. */
    FAILED(1),
    /** Wrong usage or invalid configuration. */
    INVALID(2),
    /** No such record, address or element. */
    NOT_FOUND(3),
    /** The daemon cannot be reached. */
    UNREACHABLE(4),
    TIMED_OUT(5),
    /** Access, filter, limit or version conflict. */
    REFUSED(6);

    private final int code;

    Failure(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    /** A code from a newer daemon reads as {@link #FAILED}. */
    public static Failure ofCode(int code) {
        for (Failure failure : values()) {
            if (failure.code == code) {
                return failure;
            }
        }
        return FAILED;
    }

    public AnetException because(String message) {
        return new AnetException(this, message, "");
    }

    public AnetException because(String message, String hint) {
        return new AnetException(this, message, hint);
    }
}
