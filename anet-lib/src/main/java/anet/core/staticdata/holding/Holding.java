package anet.core.staticdata.holding;

import anet.base.SafeText;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;

/**
 * Whether one member holds what was asked about; the data of an answer.
 *
 * <pre>16 bytes node id, text state, text reason</pre>
 *
 * @param node the answering node, or a neighbour of it that is too old to answer
 */
record Holding(NodeId node, String state, String reason) {
    static final String HAS = "has";
    static final String BEHIND = "behind";
    static final String DECLINED = "declined";
    static final String SILENT = "silent";

    private static final int MAX_REASON_CHARS = 100;

    static Holding read(ByteReader in) {
        NodeId node = NodeId.read(in);
        String state = in.text();
        String reason = SafeText.line(in.text());
        return new Holding(
                node,
                state.equals(HAS) || state.equals(DECLINED) ? state : BEHIND,
                reason.substring(0, Math.min(reason.length(), MAX_REASON_CHARS)));
    }

    byte[] toBytes() {
        return new ByteWriter().raw(node.toBytes()).text(state).text(reason).toBytes();
    }

    /** Whether nothing is to be waited for from this member. */
    boolean isSettled() {
        return state.equals(HAS) || state.equals(DECLINED);
    }
}
