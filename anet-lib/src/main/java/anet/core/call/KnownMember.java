package anet.core.call;

import anet.base.Json;
import anet.packet.NodeId;
import java.text.Normalizer;
import java.time.Instant;
import java.util.Comparator;
import java.util.Locale;

/**
 * What this node knows of one member of a cluster.
 *
 * @param name empty if the member has none
 * @param version empty if the member does not tell it
 * @param old whether its descriptor shows a version of ANet that answers no questions
 * @param ambiguous whether another member claims the same name
 * @param cloned whether two daemons use its key
 */
public record KnownMember(
        NodeId node,
        String name,
        State state,
        long lastSeenMillis,
        String version,
        boolean old,
        boolean relays,
        boolean ambiguous,
        boolean cloned) {
    /** The most members that a node lists for one cluster. */
    public static final int MAX_COUNT = 4096;

    /** Named members come first. */
    public static final Comparator<KnownMember> BY_NAME = Comparator.comparing(
                    (KnownMember member) -> member.name.isEmpty())
            .thenComparing(KnownMember::name)
            .thenComparing(KnownMember::node);

    public enum State {
        ALIVE,
        AWAY,
        LEFT;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Names that differ only in case, or in how their letters are encoded, are the same name. */
    public static String fold(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
    }

    public boolean isAlive() {
        return state == State.ALIVE;
    }

    public KnownMember with(State changed, long seenMillis, boolean isAmbiguous) {
        return new KnownMember(node, name, changed, seenMillis, version, old, relays, isAmbiguous, cloned);
    }

    public KnownMember asCertified(Certification lock) {
        return new KnownMember(
                node,
                lock.name(),
                lock.isMember() ? state : State.LEFT,
                lastSeenMillis,
                version,
                old,
                relays,
                ambiguous,
                cloned);
    }

    /** The fields that say who a result is from. A name that two members claim is left out. */
    public Json identify() {
        return new Json().put("name", name.isEmpty() || ambiguous ? null : name).put("node", node);
    }

    public Json toJson() {
        return new Json()
                .put("name", name.isEmpty() ? null : name)
                .put("node", node)
                .put("state", state)
                .put("lastSeen", Instant.ofEpochSecond(lastSeenMillis / 1000))
                .put("version", version.isEmpty() ? null : version)
                .put("relays", relays)
                .put("ambiguous", ambiguous)
                .put("cloned", cloned);
    }

    @Override
    public String toString() {
        return label(name, node);
    }

    /** How a log or a message names a node. */
    public static String label(String name, NodeId node) {
        return name.isEmpty() ? node.brief() : name + " (" + node.brief() + ")";
    }
}
