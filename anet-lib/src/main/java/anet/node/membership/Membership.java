package anet.node.membership;

import anet.base.AnetException;
import anet.base.Failure;
import anet.crypto.ClusterSecret;
import anet.packet.NodeId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One node's immutable view of who belongs to a cluster: the current and earlier secrets, and the nodes that have been
 * expelled or admitted.
 *
 * @param generation how often the secret has been rotated
 * @param former the earlier secrets, newest first
 * @param expelled the nodes that are refused whichever secret they prove, oldest first
 * @param met the nodes that have been linked to this one, latest last; only they are told a new secret
 */
public record Membership(
        ClusterSecret secret, long generation, List<Former> former, Set<NodeId> expelled, Set<NodeId> met) {
    static final int MAX_EXPELLED = 1024;
    private static final int MAX_MET = 4096;
    static final int MAX_FORMER = 32;
    private static final int MAX_PRESENTED = 4;

    /**
     * An earlier secret.
     *
     * @param untilMillis the end of the grace period, in which a node that missed the rotation can still link with this
     *     secret and be told the new one
     */
    public record Former(ClusterSecret secret, long untilMillis) {}

    public static Membership of(ClusterSecret secret) {
        return new Membership(secret, 0, List.of(), Set.of(), Set.of());
    }

    /** The secrets that a link may be secured with, the current one first. */
    List<ClusterSecret> presented() {
        return Stream.concat(
                        Stream.of(secret), former.stream().limit(MAX_PRESENTED).map(Former::secret))
                .toList();
    }

    public boolean knows(ClusterSecret other) {
        return secret.equals(other) || former.stream().anyMatch(old -> old.secret.equals(other));
    }

    /** Returns the reason to refuse a node that has proved the given secret, or empty if the node is a member. */
    Optional<String> refusal(NodeId node, ClusterSecret proven, long wallMillis) {
        if (expelled.contains(node)) {
            return Optional.of(
                    "node " + node.brief()
                            + " was put out of the cluster; to come back, it deletes its node.key and its secret, and takes a new invite");
        }
        boolean inGracePeriod = met.contains(node)
                && former.stream().anyMatch(old -> old.secret.equals(proven) && wallMillis < old.untilMillis);
        return proven.equals(secret) || inGracePeriod
                ? Optional.empty()
                : Optional.of(
                        "the cluster's secret has been rotated, and node " + node.brief() + " needs a new invite");
    }

    Membership withMet(NodeId node) {
        Set<NodeId> more =
                met.stream().skip(met.size() < MAX_MET ? 0 : 1).collect(Collectors.toCollection(LinkedHashSet::new));
        more.add(node);
        return new Membership(secret, generation, former, expelled, more);
    }

    /** Returns the membership after a rotation. No earlier secret stays valid beyond this rotation's grace period. */
    Membership rotated(ClusterSecret next, long nextGeneration, Set<NodeId> nextExpelled, long untilMillis) {
        List<Former> earlier = next.equals(secret)
                ? former
                : Stream.concat(Stream.of(new Former(secret, untilMillis)), former.stream())
                        .filter(old -> !old.secret.equals(next))
                        .map(old -> new Former(old.secret, Math.min(old.untilMillis, untilMillis)))
                        .limit(MAX_FORMER)
                        .toList();
        Set<NodeId> remaining = new LinkedHashSet<>(met);
        remaining.removeAll(nextExpelled);
        return new Membership(next, nextGeneration, earlier, nextExpelled, remaining);
    }

    /** Serialises everything but the current secret. Each line is a keyword and its values. */
    public String toText() {
        StringBuilder text = new StringBuilder("generation " + generation + "\n");
        former.forEach(old -> text.append("former " + old.secret.reveal() + " " + old.untilMillis + "\n"));
        expelled.forEach(node -> text.append("out " + node.hex() + "\n"));
        met.forEach(node -> text.append("met " + node.hex() + "\n"));
        return text.toString();
    }

    public static Membership parse(ClusterSecret secret, List<String> lines) throws AnetException {
        long generation = 0;
        List<Former> former = new ArrayList<>();
        Set<NodeId> expelled = new LinkedHashSet<>();
        Set<NodeId> met = new LinkedHashSet<>();
        for (String line : lines) {
            String[] words = line.split(" +", -1);
            if (line.matches("generation +\\d{1,18}")) {
                generation = Long.parseLong(words[1]);
            } else if (line.matches("former +\\S+ +-?\\d{1,18}")) {
                former.add(new Former(ClusterSecret.parse(words[1]), Long.parseLong(words[2])));
            } else if (line.matches("(out|met) +[0-9a-f]{32}")) {
                (words[0].equals("out") ? expelled : met).add(new NodeId(words[1]));
            } else {
                throw Failure.INVALID.because("entry " + (lines.indexOf(line) + 1) + " is damaged");
            }
        }
        return new Membership(secret, generation, former, expelled, met);
    }
}
