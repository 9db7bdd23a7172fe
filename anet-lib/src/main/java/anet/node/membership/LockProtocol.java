package anet.node.membership;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.core.call.Certification;
import anet.core.call.KnownMember;
import anet.crypto.Sha256;
import anet.module.Connection;
import anet.module.LinkLoss;
import anet.module.Timer;
import anet.node.lock.Administrator;
import anet.node.lock.Invitations;
import anet.node.lock.LockEntry;
import anet.node.lock.LockLog;
import anet.node.lock.Statement;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Enforces the lock of one cluster. It admits only peers with a certificate, lets newcomers join by an invite, and keeps
 * the log the same as its neighbours'.
 */
public final class LockProtocol {
    private static final Logger LOG = LoggerFactory.getLogger("node");

    /** Entries that show the sender to be a member, or ask to make it one. */
    private static final int PROOF = 3;

    /** The lock's id and the log's digest. */
    private static final int SUMMARY = 4;

    /** The ids of the sender's entries, in answer to a summary that differs, or to a list with entries that it lacks. */
    private static final int HAVE = 5;

    private static final int ENTRIES = 6;

    private static final int FIRST_VERSION = 3;
    private static final int PACKET_BYTES = 1 << 20;
    private static final int MAX_PENDING = 64;
    private static final int MAX_REMOVALS_AT_ONCE = 256;
    private static final Duration PROOF_TIMEOUT = Duration.ofSeconds(10);

    private final String cluster;
    private final Collection<? extends MemberLink> links;
    private final MembershipPlatform platform;
    private final Runnable changed;

    /** The secured links whose peer has yet to show a certificate, oldest first. */
    private final Map<MemberLink, Timer> pending = new LinkedHashMap<>();

    private LockLog log;

    /** This node's use of an invite. It is shown to peers while the node is not a member. */
    private @Nullable LockEntry request;

    LockProtocol(String cluster, Collection<? extends MemberLink> links, MembershipPlatform platform, Runnable changed)
            throws IOException {
        this.cluster = cluster;
        this.links = links;
        this.platform = platform;
        this.changed = changed;
        this.log = platform.lock(cluster);
    }

    /** Picks up an invite that has been given, or taken back, since the last call. */
    public void loadRequest() throws IOException {
        request = platform.joinRequest(cluster)
                .filter(entry -> entry.statement instanceof Statement.Join join
                        && join.node().equals(platform.self()))
                .orElse(null);
    }

    public LockLog log() {
        return log;
    }

    /** Whether this node has an invite to a locked cluster, and is not a member yet. */
    public boolean isJoining() {
        return request != null && !log.isMember(platform.self());
    }

    /** Whether the cluster is locked, or this node has an invite that says so. */
    public boolean isInForce() {
        return log.isLocked() || request != null;
    }

    /** A listener tells an unknown peer nothing before that has shown its certificate. */
    void secured(MemberLink link) {
        NodeId peer = requireNonNull(link.peer());
        if (link.protocolVersion() < FIRST_VERSION) {
            refuse(
                    link,
                    "the cluster is locked, and node " + peer.brief()
                            + " runs a version of ANet that is too old for that");
        } else if (log.isMember(peer) || peer.equals(platform.self())) {
            admit(link);
        } else if (!log.isLocked() && link.dialled() == null) {
            link.refuse(LinkLoss.of("node " + platform.self().brief() + " has not joined the cluster yet"));
        } else {
            pending.put(
                    link, platform.schedule(PROOF_TIMEOUT, () -> link.lost(LinkLoss.of("it showed no certificate"))));
            if ((link.dialled() != null || isJoining())
                    && !log.exclusionOf(peer).equals(Certification.EXPELLED)) {
                sendProof(link);
            }
            if (pending.size() > MAX_PENDING) {
                pending.keySet()
                        .iterator()
                        .next()
                        .lost(LinkLoss.of("it showed no certificate, and newer links are waiting"));
            }
        }
    }

    /** The link has ended, or its peer is admitted. */
    public void stopWaitingFor(MemberLink link) {
        Timer timer = pending.remove(link);
        if (timer != null) {
            timer.cancel();
        }
    }

    private void admit(MemberLink link) {
        stopWaitingFor(link);
        sendProof(link);
        link.admit();
    }

    private void sendProof(MemberLink link) {
        ByteWriter out = new ByteWriter().u8(PROOF);
        Stream.of(
                        log.proofOf(platform.self()),
                        log.proofOf(requireNonNull(link.peer())),
                        log.isMember(requireNonNull(link.peer()))
                                ? log.removalsOfAdministrators()
                                : List.<LockEntry>of(),
                        isJoining() ? List.of(requireNonNull(request)) : List.<LockEntry>of())
                .flatMap(List::stream)
                .distinct()
                .forEach(entry -> entry.write(out));
        link.tell(out);
    }

    private void refuse(MemberLink link, String reason) {
        link.refuse(new LinkLoss(reason, true));
    }

    /** For a peer that is known to be out, or that goes on without showing a certificate. */
    public void refuseUncertified(MemberLink link) {
        NodeId peer = requireNonNull(link.peer());
        String exclusion = log.exclusionOf(peer);
        if (!log.isLocked()) {
            link.lost(LinkLoss.of("it has not heard of the cluster's lock yet"));
        } else if (exclusion.isEmpty()) {
            refuse(
                    link,
                    "the cluster is locked, and node " + peer.brief()
                            + " has no certificate; it needs a new invite from an administrator");
        } else {
            refuse(
                    link,
                    "node " + peer.brief() + " is no member: " + exclusion + "; it needs a new invite"
                            + (exclusion.equals(Certification.EXPELLED) ? ", and --new-key" : ""));
        }
    }

    void packet(MemberLink from, int kind, ByteReader in) {
        if (!from.isAdmitted()) {
            if (kind == PROOF) {
                judge(from, readEntries(in));
            }
        } else if (kind == SUMMARY) {
            compare(from, LockEntry.readId(in), in.raw(Sha256.BYTES));
        } else if (kind == HAVE) {
            Set<String> known = LockEntry.readIds(in);
            sendMissing(from, known);
            if (in.flag() && !log.ids().containsAll(known)) {
                sendIds(from, false);
            }
        } else if (kind == ENTRIES || (kind == PROOF && log.isLocked())) {
            // A node that hears of the lock waits for the whole log, since a proof would not certify its other
            // neighbours.
            LockLog next = log.with(readEntries(in));
            if (log.isLocked() || (next.isMember(platform.self()) && isWanted(next))) {
                accept(next);
            }
        }
    }

    /** Settling removals takes work that grows with the square of their number, so the rest wait for the next exchange. */
    private static List<LockEntry> readEntries(ByteReader in) {
        Map<Boolean, List<LockEntry>> entries = LockEntry.readAll(in).stream()
                .collect(Collectors.partitioningBy(entry -> entry.statement instanceof Statement.Remove));
        return Stream.concat(
                        requireNonNull(entries.get(false)).stream(),
                        requireNonNull(entries.get(true)).stream().limit(MAX_REMOVALS_AT_ONCE))
                .toList();
    }

    /** A node that joins takes only the lock that its invite names. */
    private boolean isWanted(LockLog offered) {
        return request == null || offered.id().equals(request.basis);
    }

    /**
     * Nothing is kept of what a peer sends, unless it makes that peer a member. A former member may show that whoever
     * expelled it had been removed, but not by its own signature.
     */
    private void judge(MemberLink link, List<LockEntry> proof) {
        NodeId peer = requireNonNull(link.peer());
        LockLog next = log.with(proof.stream()
                .filter(entry -> (entry.statement instanceof Statement.Remove
                                && log.nodes().containsKey(peer)
                                && !entry.author.equals(peer))
                        || entry.statement instanceof Statement.Lock
                        || entry.statement instanceof Statement.Grant
                        || entry.statement instanceof Statement.Invitation
                        || entry.statement instanceof Statement.Certify)
                .toList());
        if (!log.isLocked() && next.isLocked() && !isWanted(next)) {
            refuse(link, "the invite is for another cluster than that of node " + peer.brief());
            return;
        }
        Optional<LockEntry> join = proof.stream()
                .filter(entry -> entry.statement instanceof Statement.Join used
                        && used.node().equals(peer))
                .findFirst();
        if (next.isLocked()
                && !next.isMember(peer)
                && join.isPresent()
                && !next.exclusionOf(peer).equals(Certification.EXPELLED)) {
            // A newcomer cannot judge the invite of the member that it joins through, and its own clock must not
            // matter.
            Optional<LinkLoss> objection = log.isLocked() ? objection(next, join.get()) : Optional.empty();
            if (objection.isPresent()) {
                link.refuse(objection.get());
                return;
            }
            next = next.with(List.of(join.get()));
        }
        if (next.isMember(peer) && !next.isTooLarge()) {
            accept(next);
        } else {
            refuseUncertified(link);
        }
    }

    private Optional<LinkLoss> objection(LockLog known, LockEntry join) {
        Statement.Join asked = (Statement.Join) join.statement;
        Invitations.Use use = known.invitations.find(join.author);
        if (use == null) {
            return Optional.of(LinkLoss.of("node " + platform.self().brief() + " has not heard of the invite yet"));
        }
        String name = use.terms().name().isEmpty() ? asked.name() : use.terms().name();
        String reason =
                switch (use.state(platform.wallMillis())) {
                    case "used" -> "the invite has been used already";
                    case "revoked" -> "the invite has been revoked";
                    case "expired" ->
                        "the invite expired at "
                                + Instant.ofEpochSecond(use.terms().expiresMillis() / 1000);
                    default ->
                        known.isNameTaken(name, asked.node())
                                ? "a member has the name '" + name + "' already; give another --name"
                                : "";
                };
        return reason.isEmpty() ? Optional.empty() : Optional.of(new LinkLoss(reason, true));
    }

    public void opened(MemberLink link) {
        if (log.isLocked()) {
            link.tell(new ByteWriter()
                    .u8(SUMMARY)
                    .raw(HexFormat.of().parseHex(log.id()))
                    .raw(log.digest()));
        }
    }

    private void compare(MemberLink from, String lock, byte[] digest) {
        if (log.isLocked() && !log.id().equals(lock)) {
            refuse(
                    from,
                    "the cluster was locked twice, and nodes " + platform.self().brief() + " and "
                            + requireNonNull(from.peer()).brief() + " follow different locks");
        } else if (!Arrays.equals(digest, log.digest())) {
            sendIds(from, true);
        }
    }

    private void sendIds(MemberLink to, boolean mayAskBack) {
        to.tell(LockEntry.writeIds(new ByteWriter().u8(HAVE), log.ids()).flag(mayAskBack));
    }

    private void sendMissing(MemberLink to, Set<String> known) {
        ByteWriter out = new ByteWriter().u8(ENTRIES);
        for (LockEntry entry : log.entries()) {
            if (!known.contains(entry.id)) {
                if (out.size() + entry.size() > PACKET_BYTES) {
                    to.tell(out);
                    out = new ByteWriter().u8(ENTRIES);
                }
                entry.write(out);
            }
        }
        if (out.size() > 1) {
            to.tell(out);
        }
    }

    /** Takes news from a peer. It applies them even if they cannot be saved, so that a failing disk keeps no expelled node in. */
    private void accept(LockLog news) {
        if (news.ids().equals(log.ids())) {
            return;
        } else if (news.isTooLarge()) {
            LOG.error("the lock of cluster {} is full, so a neighbour's entries were not taken", cluster);
            return;
        }
        LockLog next = news;
        try {
            if (news.administrators().contains(platform.self())) {
                next = Administrator.of(news, platform.nodeKey(), platform.wallMillis())
                        .confirmJoins()
                        .result();
            }
            platform.remember(cluster, next);
        } catch (IOException e) {
            LOG.error("cannot save the lock of cluster {}: {}", cluster, AnetException.describe(e));
        }
        apply(next);
    }

    /** Saves and applies a change that was made on this node. */
    public void commit(LockLog next) throws IOException {
        platform.remember(cluster, next);
        apply(next);
    }

    private void apply(LockLog next) {
        LockLog before = log;
        log = next;
        request = next.isMember(platform.self()) ? null : request;
        next.nodes().forEach((node, now) -> {
            Certification earlier = before.nodes().get(node);
            if (now.admin() != (earlier != null && earlier.admin())) {
                LOG.info(
                        "{} is {} administrator of cluster {}",
                        KnownMember.label(now.name(), node),
                        now.admin() ? "an" : "no longer an",
                        cluster);
            }
        });
        changed.run();
        for (MemberLink link : List.copyOf(links)) {
            NodeId peer = link.peer();
            if (pending.containsKey(link) && next.isMember(requireNonNull(peer))) {
                admit(link);
            } else if (link.isAdmitted()
                    && (link.protocolVersion() < FIRST_VERSION || !next.isMember(requireNonNull(peer)))) {
                refuseUncertified(link);
            } else if (link.state() == Connection.State.OPEN) {
                opened(link);
            }
        }
    }
}
