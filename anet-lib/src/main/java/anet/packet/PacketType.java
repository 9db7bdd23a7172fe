package anet.packet;

/** The packet types of the built-in modules. Types from {@link #FIRST_PLUG_IN} to 255 are for other core modules. */
public final class PacketType {
    /** Goes to the cluster's handshake module. A connection on hold carries it. */
    public static final int HANDSHAKE = 1;

    public static final int QUERY = 2;
    public static final int QUERY_FLOW = 3;
    public static final int RECORD = 4;
    public static final int SYNC = 5;
    public static final int CHUNK = 6;
    public static final int CELL = 7;
    /**
     * Handled by the wrapper itself: carries a new cluster secret, or the reason why a node is not a member. A
     * connection on hold carries it too.
     */
    public static final int MEMBERSHIP = 8;

    /** Several queries, from protocol version 2. Filters never see a bundle: they get its queries one by one. */
    public static final int BUNDLE = 9;

    /** A flooded question, from protocol version 3. */
    public static final int QUESTION = 10;

    /** An answer on its way back to the asker, from protocol version 3. */
    public static final int ANSWER = 11;

    /** The format tag of the queries that look for a channel's address. */
    public static final FormatTag LOOKUP = FormatTag.of("TWDT");

    public static final int FIRST_PLUG_IN = 128;

    private PacketType() {}
}
