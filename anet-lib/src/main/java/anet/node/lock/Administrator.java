package anet.node.lock;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.NodeConfig;
import anet.core.call.Certification;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.packet.NodeId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Signs the entries of one change to a log, as an administrator or with the recovery key. */
public final class Administrator {
    /** A rotation replaces this many besides the latest, in case that one turns out to be void. */
    private static final int RECENT_ROTATIONS = 8;

    private final SigningKey key;
    private final String basis;
    private final long nowMillis;
    private final LockLog before;
    private final List<LockEntry> signed = new ArrayList<>();

    private Administrator(SigningKey key, String basis, long nowMillis, LockLog before) {
        this.key = key;
        this.basis = basis;
        this.nowMillis = nowMillis;
        this.before = before;
    }

    /**
     * Makes the log of a newly locked cluster.
     *
     * @param members their names; the founder must be among them
     */
    public static LockLog lock(
            SigningKey founder,
            VerifyingKey recoveryKey,
            Map<NodeId, String> members,
            ClusterSecret secret,
            long nowMillis)
            throws AnetException {
        LockEntry lock =
                LockEntry.sign(founder, LockEntry.NO_BASIS, nowMillis, new Statement.Lock(recoveryKey.nodeId()));
        Administrator first = new Administrator(founder, lock.id, nowMillis, LockLog.NONE.with(List.of(lock)));
        members.forEach((node, name) -> first.sign(new Statement.Certify(node, name, null)));
        return first.rotate(secret).result();
    }

    public static Administrator of(LockLog log, SigningKey nodeKey, long nowMillis) throws AnetException {
        LockEntry grant = log.grantOf(nodeKey.verifyingKey().nodeId());
        if (grant == null) {
            throw Failure.REFUSED.because(
                    "the cluster is locked, and this node is not an administrator",
                    "run it on one that 'anetctl cluster admin list' shows");
        }
        return new Administrator(nodeKey, grant.id, nowMillis, log);
    }

    public static Administrator recovering(LockLog log, SigningKey recoveryKey, long nowMillis) throws AnetException {
        if (!recoveryKey.verifyingKey().nodeId().equals(log.recoveryKey())) {
            throw Failure.REFUSED.because(
                    "that is not the recovery key of this cluster", "if this node is in several, give --cluster");
        }
        return new Administrator(recoveryKey, log.id(), nowMillis, log);
    }

    private Administrator sign(Statement statement) {
        signed.add(LockEntry.sign(key, basis, nowMillis, statement));
        return this;
    }

    /** Confirms the nodes that have joined, so that no later use of their invite can displace them. */
    public Administrator confirmJoins() {
        for (Invitations.Use use : before.invitations.all()) {
            use.admitted().forEach((node, entry) -> {
                if (entry.statement instanceof Statement.Join && entry.equals(before.certificateOf(node))) {
                    sign(new Statement.Certify(
                            node, before.nameOf(node), use.terms().key()));
                }
            });
        }
        return this;
    }

    public Administrator invite(Statement.Invitation terms) throws AnetException {
        requireFree(terms.name(), null);
        return sign(terms);
    }

    public Administrator revoke(Invitations.Use use) {
        return sign(new Statement.Revoke(
                use.terms().key(), new TreeSet<>(use.admitted().keySet())));
    }

    public Administrator rename(NodeId node, String name) throws AnetException {
        requireFree(name, node);
        return certify(node, name);
    }

    private Administrator certify(NodeId node, String name) {
        // The latest certificate counts, so this one must be later even if the clock is behind.
        long timeMillis = Math.max(nowMillis, requireNonNull(before.certificateOf(node)).timeMillis + 1);
        signed.add(LockEntry.sign(key, basis, timeMillis, new Statement.Certify(node, name, null)));
        return this;
    }

    private void requireFree(String name, @Nullable NodeId node) throws AnetException {
        if (!name.isEmpty() && !NodeConfig.isNodeName(name)) {
            throw Failure.INVALID.because("'" + name + "' is not a valid node name", NodeConfig.NODE_NAME_RULE);
        } else if (before.isNameTaken(name, node)) {
            throw Failure.REFUSED.because(
                    "a member has the name '" + name + "' already", "expel or rename that one first");
        }
    }

    public Administrator grant(NodeId node) throws AnetException {
        if (before.chain(before.grantOf(key.verifyingKey().nodeId())).size() >= Authority.MAX_DEPTH) {
            throw Failure.REFUSED.because(
                    "too many administrators have each made the next", "run 'anetctl cluster recover' first");
        }
        // Seniority goes by this time, so it is later than that of every grant before.
        long timeMillis = before.entries().stream()
                .filter(entry -> LockLog.grantee(entry) != null)
                .mapToLong(entry -> entry.timeMillis + 1)
                .reduce(nowMillis, Math::max);
        signed.add(LockEntry.sign(key, basis, timeMillis, new Statement.Grant(node)));
        // An administrator that lost its place by an invite would keep its rights unseen, so it gets a certificate of
        // its own.
        return certify(node, before.nameOf(node));
    }

    /** It revokes the invites whose keys the node knows: those that it made, and if it is expelled, the one that it joined by. */
    public Administrator remove(NodeId node, boolean expels) {
        before.invitations.all().stream()
                .filter(use -> use.hasRoom()
                        && (use.entry().author.equals(node)
                                || (expels && use.admitted().containsKey(node))))
                .forEach(this::revoke);
        return sign(new Statement.Remove(
                node, expels, idsOf(entry -> entry.author.equals(node) || node.equals(LockLog.grantee(entry)))));
    }

    /**
     * Makes one node the only administrator. Those that were removed before are removed again, since only the recovery key
     * keeps a senior one from striking back.
     */
    public Administrator takeOver(NodeId successor, Set<NodeId> expelled) throws AnetException {
        Set<NodeId> others = new TreeSet<>(expelled);
        before.entries().stream().map(LockLog::grantee).filter(Objects::nonNull).forEach(others::add);
        others.remove(successor);
        others.forEach(node ->
                remove(node, expelled.contains(node) || before.exclusionOf(node).equals(Certification.EXPELLED)));
        return grant(successor).confirmJoins();
    }

    /** It revokes all open invites too, since they hold the earlier secret. */
    public Administrator rotate(ClusterSecret secret) {
        before.invitations.all().stream().filter(Invitations.Use::hasRoom).forEach(this::revoke);
        Set<String> replaced = before.inEffect()
                .filter(entry -> entry.statement instanceof Statement.Rotate)
                .sorted(LockEntry.BY_TIME.reversed())
                .limit(RECENT_ROTATIONS)
                .map(entry -> entry.id)
                .collect(Collectors.toCollection(TreeSet::new));
        before.latestRotations().forEach(entry -> replaced.add(entry.id));
        return sign(new Statement.Rotate(secret, replaced));
    }

    private Set<String> idsOf(Predicate<LockEntry> wanted) {
        return Stream.concat(before.inEffect(), signed.stream())
                .filter(wanted)
                .map(entry -> entry.id)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    public LockLog result() throws AnetException {
        LockLog after = before.with(signed);
        if (after.isTooLarge()) {
            throw Failure.REFUSED.because(
                    "the cluster's lock is full", "found a new cluster, and move the members to it");
        }
        return after;
    }
}
