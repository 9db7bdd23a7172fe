package anet.node.membership;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import anet.base.SavedText;
import anet.crypto.ClusterSecret;
import anet.link.Network;
import anet.module.LinkLoss;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Enforces one cluster's {@link Membership}: it admits or refuses each secured link, rotates the cluster's secret, and
 * passes a new secret and the list of expelled nodes from neighbour to neighbour. Once the cluster is locked, its
 * {@link LockProtocol} decides all of that instead.
 */
public final class Admission {
    private static final Logger LOG = LoggerFactory.getLogger("node");

    /** A message that announces a rotation in a cluster that is not locked. */
    private static final int ROTATION = 1;
    /** A message with a text that says why the link is about to end. */
    private static final int REFUSAL = 2;

    /** Rotations at this generation are ordered by which replaces which. */
    private static final long MAX_GENERATION = 1L << 59;

    /** How many expelled nodes stay listed, besides the new ones, when the list overflows. */
    private static final int KEPT_EXPELLED = 256;

    private static final long MAX_GRACE_MILLIS = Duration.ofDays(3650).toMillis();

    public final Network network;
    public final LockProtocol lock;
    private final String cluster;
    private final Collection<? extends MemberLink> links;
    private final MembershipPlatform platform;
    private Membership membership;

    /**
     * @param links a live view of the cluster's connections
     * @param lockChanged runs after each change of the lock
     */
    public Admission(
            String cluster,
            Collection<? extends MemberLink> links,
            MembershipPlatform platform,
            Membership membership,
            Runnable lockChanged)
            throws IOException {
        this.cluster = cluster;
        this.links = links;
        this.platform = platform;
        this.membership = membership;
        this.network = platform.network(membership.presented());
        this.lock = new LockProtocol(cluster, links, platform, () -> {
            followLock();
            lockChanged.run();
        });
        followLock();
    }

    public Membership membership() {
        return membership;
    }

    private void followLock() {
        Optional<ClusterSecret> secret = lock.log().secret();
        if (secret.isPresent() && !secret.get().equals(membership.secret())) {
            try {
                adopt(secret.get(), membership.generation() + 1, membership.expelled(), 0);
            } catch (IOException e) {
                LOG.error("cannot take the new secret of cluster {}: {}", cluster, AnetException.describe(e));
            }
        }
    }

    /** Admits the peer, now or once it has shown a certificate, or else ends its link. */
    public void secured(MemberLink connection, ClusterSecret proven) {
        if (lock.isInForce()) {
            lock.secured(connection);
        } else if (!refuseUnlessMember(connection, proven)) {
            NodeId peer = requireNonNull(connection.peer());
            if (!membership.met().contains(peer) && !peer.equals(platform.self())) {
                membership = membership.withMet(peer);
                save();
            }
            sendRotation(connection);
            connection.admit();
        }
    }

    private boolean refuseUnlessMember(MemberLink connection, ClusterSecret proven) {
        Optional<String> refusal = membership.refusal(requireNonNull(connection.peer()), proven, platform.wallMillis());
        refusal.ifPresent(reason -> connection.refuse(new LinkLoss(reason, true)));
        return refusal.isPresent();
    }

    /** Tells the peer why its link ends, and whether trying again may help. */
    public void refuse(MemberLink connection, LinkLoss loss) {
        LOG.warn("refused a link in cluster {}: {}", cluster, loss.reason());
        connection.tell(new ByteWriter().u8(REFUSAL).text(loss.reason()).flag(!loss.refused()));
        connection.lost(loss);
    }

    private void sendRotation(MemberLink connection) {
        if (membership.generation() > 0) {
            long graceMillis = membership.former().isEmpty()
                    ? 0
                    : membership.former().get(0).untilMillis() - platform.wallMillis();
            connection.tell(membership
                    .secret()
                    .write(new ByteWriter().u8(ROTATION))
                    .varint(membership.generation())
                    .varint(Math.max(0, graceMillis))
                    .list(membership.expelled(), (out, node) -> out.raw(node.toBytes()))
                    .list(
                            membership.former(),
                            (out, old) -> out.raw(idOf(old.secret()).toBytes())));
        }
    }

    private static NodeId idOf(ClusterSecret secret) {
        return secret.authority().verifyingKey().nodeId();
    }

    public void packet(MemberLink from, ByteReader in) {
        int kind = in.u8();
        if (kind == REFUSAL) {
            from.lost(new LinkLoss("it said: " + SafeText.line(in.text(1024)), in.remaining() == 0 || !in.flag()));
        } else if (kind != ROTATION) {
            lock.packet(from, kind, in);
        } else if (from.isAdmitted() && !lock.isInForce()) {
            try {
                mergeRotation(
                        ClusterSecret.read(in),
                        Math.min(in.varint(), MAX_GENERATION),
                        in.varint(),
                        new LinkedHashSet<>(in.list(Membership.MAX_EXPELLED, NodeId::read)),
                        in.remaining() == 0 ? List.of() : in.list(Membership.MAX_FORMER, NodeId::read));
            } catch (IOException e) {
                LOG.error("cannot take the new secret of cluster {}: {}", cluster, AnetException.describe(e));
            }
        }
    }

    /** @param replaced the ids of the secrets that the neighbour had before */
    private boolean wins(ClusterSecret secret, long generation, List<NodeId> replaced) {
        long ownGeneration = Math.min(membership.generation(), MAX_GENERATION);
        if (generation != ownGeneration) {
            return generation > ownGeneration;
        } else if (generation == MAX_GENERATION
                && replaced.contains(idOf(membership.secret())) != membership.knows(secret)) {
            return !membership.knows(secret);
        }
        return Arrays.compareUnsigned(
                        secret.authority().verifyingKey().toBytes(),
                        membership.secret().authority().verifyingKey().toBytes())
                > 0;
    }

    /** Merges a neighbour's rotation with this node's. If their lists of expelled nodes do not fit in one, the winner's stands. */
    private void mergeRotation(
            ClusterSecret secret, long generation, long graceMillis, Set<NodeId> expelled, List<NodeId> replaced)
            throws IOException {
        Membership own = membership;
        boolean same = secret.equals(own.secret());
        boolean theirsWins = wins(secret, generation, replaced);
        Set<NodeId> allExpelled = union(expelled);
        if (allExpelled.size() > Membership.MAX_EXPELLED) {
            allExpelled = theirsWins ? expelled : own.expelled();
        }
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

    /** Oldest first. */
    private Set<NodeId> union(Set<NodeId> expelled) {
        Set<NodeId> all = new LinkedHashSet<>(membership.expelled());
        all.addAll(expelled);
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
        Set<NodeId> all = union(expelled);
        if (all.size() > Membership.MAX_EXPELLED) {
            all.removeAll(expelled);
            all = all.stream()
                    .skip(Math.max(0, all.size() - Math.min(KEPT_EXPELLED, Membership.MAX_EXPELLED - expelled.size())))
                    .collect(Collectors.toCollection(LinkedHashSet::new));
            all.addAll(expelled);
            LOG.warn("the list of nodes put out of cluster {} was full, so the oldest were dropped from it", cluster);
        }
        Membership next =
                next(ClusterSecret.generate(platform.random()), membership.generation() + 1, all, graceMillis);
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
                secret,
                Math.min(generation, MAX_GENERATION),
                expelled,
                platform.wallMillis() + Math.min(graceMillis, MAX_GRACE_MILLIS));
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
            if (connection.isAdmitted() && !lock.isInForce() && !refuseUnlessMember(connection, next.secret())) {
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
