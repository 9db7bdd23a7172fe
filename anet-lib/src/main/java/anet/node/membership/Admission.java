package anet.node.membership;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import anet.base.SavedText;
import anet.crypto.ClusterSecret;
import anet.link.Network;
import anet.module.Connection;
import anet.module.LinkLoss;
import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import anet.packet.PacketType;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Enforces one cluster's {@link Membership}: it admits or refuses each secured link, rotates the cluster's secret, and
 * passes a new secret and the list of expelled nodes from neighbour to neighbour.
 */
public final class Admission {
    private static final Logger LOG = LoggerFactory.getLogger("node");

    /**
     * A message that announces a rotation: the secret, varint generation, varint grace in ms, list(node id) expelled.
     */
    private static final int ROTATION = 1;
    /** A message with a text that says why the link is about to end. */
    private static final int REFUSAL = 2;

    private static final long MAX_GRACE_MILLIS = Duration.ofDays(3650).toMillis();

    public final Network network;
    private final String cluster;
    private final Collection<? extends MemberLink> links;
    private final MembershipPlatform platform;
    private Membership membership;

    /** @param links a live view of the cluster's connections */
    public Admission(
            String cluster, Collection<? extends MemberLink> links, MembershipPlatform platform, Membership membership)
            throws IOException {
        this.cluster = cluster;
        this.links = links;
        this.platform = platform;
        this.membership = membership;
        this.network = platform.network(membership.presented());
    }

    public Membership membership() {
        return membership;
    }

    /** Returns whether the peer is admitted. If it is not, its link has been ended. */
    public boolean admit(MemberLink connection, ClusterSecret proven) {
        if (refuseUnlessMember(connection, proven)) {
            return false;
        }
        NodeId peer = requireNonNull(connection.peer());
        if (!membership.met().contains(peer) && !peer.equals(platform.self())) {
            membership = membership.withMet(peer);
            save();
        }
        sendRotation(connection);
        return true;
    }

    private boolean refuseUnlessMember(MemberLink connection, ClusterSecret proven) {
        Optional<String> refusal = membership.refusal(requireNonNull(connection.peer()), proven, platform.wallMillis());
        if (refusal.isPresent()) {
            LOG.warn("refused a link in cluster {}: {}", cluster, refusal.get());
            send(connection, new ByteWriter().u8(REFUSAL).text(refusal.get()));
            connection.lost(new LinkLoss(refusal.get(), true));
        }
        return refusal.isPresent();
    }

    private void sendRotation(MemberLink connection) {
        if (membership.generation() > 0) {
            long graceMillis = membership.former().isEmpty()
                    ? 0
                    : membership.former().get(0).untilMillis() - platform.wallMillis();
            send(
                    connection,
                    membership
                            .secret()
                            .write(new ByteWriter().u8(ROTATION))
                            .varint(membership.generation())
                            .varint(Math.max(0, graceMillis))
                            .list(membership.expelled(), (out, node) -> out.raw(node.toBytes())));
        }
    }

    private static void send(MemberLink connection, ByteWriter message) {
        connection.transmit(Connection.Lane.CONTROL, Aep.control(PacketType.MEMBERSHIP, message));
    }

    public void packet(MemberLink from, ByteReader in) {
        int kind = in.u8();
        if (kind == REFUSAL) {
            from.lost(new LinkLoss("it said: " + SafeText.line(in.text(1024)), true));
        } else if (kind == ROTATION) {
            try {
                mergeRotation(
                        ClusterSecret.read(in),
                        Math.min(in.varint(), 1L << 59),
                        in.varint(),
                        new TreeSet<>(in.list(Membership.MAX_EXPELLED, NodeId::read)));
            } catch (IOException e) {
                LOG.error("cannot take the new secret of cluster {}: {}", cluster, AnetException.describe(e));
            }
        }
    }

    /** Merges a neighbour's rotation with this node's. The later generation wins, then the higher authority key. */
    private void mergeRotation(ClusterSecret secret, long generation, long graceMillis, Set<NodeId> expelled)
            throws IOException {
        Membership own = membership;
        boolean same = secret.equals(own.secret());
        boolean theirsWins = generation != own.generation()
                ? generation > own.generation()
                : Arrays.compareUnsigned(
                                secret.authority().verifyingKey().toBytes(),
                                own.secret().authority().verifyingKey().toBytes())
                        > 0;
        Set<NodeId> allExpelled = union(expelled);
        if (!same && !allExpelled.equals(theirsWins ? expelled : own.expelled())) {
            // Two members rotated at the same time, and the winning secret may have reached a node that the other
            // rotation expels. So the secret is rotated once more.
            adopt(
                    ClusterSecret.generate(platform.random()),
                    Math.max(generation, own.generation()) + 1,
                    allExpelled,
                    graceMillis);
        } else if (theirsWins || !allExpelled.equals(own.expelled())) {
            adopt(secret, Math.max(generation, own.generation()), allExpelled, graceMillis);
        }
    }

    private Set<NodeId> union(Set<NodeId> expelled) throws AnetException {
        Set<NodeId> all = new TreeSet<>(membership.expelled());
        all.addAll(expelled);
        if (all.size() > Membership.MAX_EXPELLED) {
            throw Failure.REFUSED.because("a cluster can put out at most " + Membership.MAX_EXPELLED + " nodes");
        }
        return all;
    }

    /**
     * Replaces the cluster's secret, and tells the neighbours that stay.
     *
     * @param unwanted the nodes to expel: whole node ids, or id prefixes of nodes that have been linked to this one
     */
    public void rotate(List<String> unwanted, long graceMillis) throws IOException {
        Set<NodeId> expelled = new TreeSet<>();
        for (String given : unwanted) {
            expelled.add(resolve(SavedText.trim(given).toLowerCase(Locale.ROOT)));
        }
        Membership next = next(
                ClusterSecret.generate(platform.random()), membership.generation() + 1, union(expelled), graceMillis);
        platform.remember(cluster, next);
        apply(next);
    }

    private NodeId resolve(String start) throws AnetException {
        if (!start.matches("[0-9a-f]{4,32}")) {
            throw Failure.INVALID.because(
                    "'" + start + "' is neither a member's name nor at least 4 digits of a node id");
        } else if (platform.self().hex().startsWith(start)) {
            throw Failure.INVALID.because(start + " is this node itself", "run this on a node that stays");
        }
        List<NodeId> matches = start.length() == 2 * NodeId.BYTES
                ? List.of(new NodeId(start))
                : membership.met().stream()
                        .filter(node -> node.hex().startsWith(start))
                        .toList();
        if (matches.size() != 1) {
            throw (matches.isEmpty() ? Failure.NOT_FOUND : Failure.INVALID)
                    .because(
                            "this node has been linked to " + matches.size() + " nodes whose id starts with " + start,
                            "give the whole id, as 'anetctl members --json' prints it");
        }
        return matches.get(0);
    }

    private Membership next(ClusterSecret secret, long generation, Set<NodeId> expelled, long graceMillis) {
        return membership.rotated(
                secret, generation, expelled, platform.wallMillis() + Math.min(graceMillis, MAX_GRACE_MILLIS));
    }

    /**
     * Applies the new secret before saving it, so that a failing disk does not keep a running node on the old secret.
     */
    private void adopt(ClusterSecret secret, long generation, Set<NodeId> expelled, long graceMillis)
            throws IOException {
        apply(next(secret, generation, expelled, graceMillis));
        save();
    }

    private void apply(Membership next) throws IOException {
        if (!next.secret().equals(membership.secret())) {
            network.rekey(next.presented());
            LOG.info("cluster {} has a new secret, generation {}", cluster, next.generation());
        }
        membership = next;
        for (MemberLink connection : List.copyOf(links)) {
            if (connection.isSecured() && !refuseUnlessMember(connection, next.secret())) {
                sendRotation(connection);
            }
        }
    }

    private void save() {
        try {
            platform.remember(cluster, membership);
        } catch (IOException e) {
            LOG.error("cannot save the members of cluster {}: {}", cluster, AnetException.describe(e));
        }
    }
}
