package anet.core.call;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.module.ModuleContext;
import anet.packet.NodeId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The members of this node's clusters. The {@code twdt} module provides it, since it holds their descriptors. */
public interface MemberDirectory {
    /** The call that the module answers with its directory. */
    record Lookup() {}

    /** Makes a call to a core module, as {@link ModuleContext#call} does. */
    @FunctionalInterface
    interface Caller {
        Object call(String module, Object request) throws AnetException;
    }

    /** Every member by its id, this node included. */
    Map<NodeId, KnownMember> members(String cluster);

    /** Empty if the node has no name, or another member claims it too. It costs little, even in a large cluster. */
    String nameOf(String cluster, NodeId node);

    /** Whether this node has only just started in one of the clusters, and may not know all live members yet. */
    boolean isStarting(List<String> clusters);

    /** Sets what the cluster's lock says of its nodes; nothing if it is not locked. */
    void certified(String cluster, Map<NodeId, Certification> nodes);

    boolean isLocked(String cluster);

    /** False only if the cluster is locked, and the node has no certificate. */
    boolean admits(String cluster, NodeId node);

    /** Reports that another daemon uses this node's key. */
    void cloned(String cluster);

    /** Tells the cluster that this node leaves it. {@code done} learns whether the neighbours have heard. */
    void announceLeaving(String cluster, Consumer<Boolean> done);

    static MemberDirectory of(Caller caller) throws AnetException {
        try {
            return (MemberDirectory) caller.call("twdt", new Lookup());
        } catch (AnetException e) {
            throw Failure.REFUSED.because(
                    "this node does not know its members: " + e.getMessage(), "see <CoreModules> in anet.xml");
        }
    }

    /** Empty if the module is not running. */
    static Optional<MemberDirectory> find(Caller caller) {
        try {
            return Optional.of(of(caller));
        } catch (AnetException absent) {
            return Optional.empty();
        }
    }

    /** The members of several clusters. A node that is in more than one counts as alive if it is so in any. */
    default Map<NodeId, KnownMember> members(List<String> clusters) {
        Map<NodeId, KnownMember> all = new LinkedHashMap<>();
        clusters.forEach(cluster -> members(cluster)
                .forEach((node, member) ->
                        all.merge(node, member, (first, second) -> first.isAlive() ? first : second)));
        Map<String, Long> claims = all.values().stream()
                .filter(member -> !member.name().isEmpty() && member.state() != KnownMember.State.LEFT)
                .collect(Collectors.groupingBy(member -> KnownMember.fold(member.name()), Collectors.counting()));
        all.replaceAll((node, member) -> claims.getOrDefault(KnownMember.fold(member.name()), 0L) > 1
                ? member.with(member.state(), member.lastSeenMillis(), true)
                : member);
        return all;
    }

    /** The member that has this name, or whose id starts with these four or more digits. It throws if there are several. */
    default Optional<NodeId> resolve(List<String> clusters, String given) throws AnetException {
        String text = KnownMember.fold(SavedText.trim(given));
        List<KnownMember> matches = clusters.stream()
                .flatMap(cluster -> members(cluster).values().stream())
                .filter(member ->
                        (!text.isEmpty() && KnownMember.fold(member.name()).equals(text))
                                || (text.length() >= 4 && member.node().hex().startsWith(text)))
                .toList();
        // A member that has left gives up its name to any other that claims it.
        boolean anyStays = matches.stream().anyMatch(member -> member.state() != KnownMember.State.LEFT);
        List<NodeId> nodes = matches.stream()
                .filter(member -> !anyStays
                        || member.state() != KnownMember.State.LEFT
                        || member.node().hex().startsWith(text))
                .map(KnownMember::node)
                .distinct()
                .toList();
        if (nodes.size() > 1) {
            throw ambiguous(given, nodes);
        }
        return nodes.stream().findFirst();
    }

    static AnetException ambiguous(String given, List<NodeId> nodes) {
        return Failure.INVALID.because(
                "'" + given + "' is ambiguous: it fits " + nodes.size() + " nodes",
                "give one of their ids: "
                        + nodes.stream().limit(4).map(NodeId::brief).collect(Collectors.joining(", ")));
    }
}
