package anet.core.call;

import anet.base.AnetException;
import anet.module.ModuleContext;
import anet.packet.NodeId;
import java.util.List;

/**
 * The call with which a handshake asks the {@code twdt} module for the first relays of this node's chains, whose links it
 * must keep.
 */
public record GuardLookup(String cluster) {
    /** The module's answer. */
    public record Result(List<NodeId> guards) {}

    /** Empty if the module is not running. */
    public List<NodeId> ask(ModuleContext context) {
        try {
            return ((Result) context.call("twdt", this)).guards;
        } catch (AnetException absent) {
            return List.of();
        }
    }
}
