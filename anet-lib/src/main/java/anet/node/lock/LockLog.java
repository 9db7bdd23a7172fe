package anet.node.lock;

import static java.util.Objects.requireNonNull;

import anet.core.call.Certification;
import anet.core.call.KnownMember;
import anet.crypto.ClusterSecret;
import anet.crypto.Sha256;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable set of valid entries, and what follows from them. Entries that are void are not kept, so that a removed
 * administrator cannot fill it; except for a few removals, without which a circle of three could be settled differently on each node.
 */
public final class LockLog {
    /** The log of a cluster that is not locked. */
    public static final LockLog NONE = new LockLog(null, List.of());

    static final int MAX_ENTRIES = 16_384;
    public static final int MAX_BYTES = 8 << 20;
    private static final int MAX_OVERRULED_PER_GRANT = 4;
    private static final int MAX_PROOF_REMOVAL_BYTES = 128 << 10;

    public final Invitations invitations;
    private final @Nullable LockEntry lock;
    private final Map<String, LockEntry> entries = new LinkedHashMap<>();
    private final Set<LockEntry> overruled = new HashSet<>();
    private final Map<NodeId, Certification> nodes = new TreeMap<>();
    private final Map<NodeId, LockEntry> certificates = new HashMap<>();

    /** Each administrator's most senior grant. */
    private final Map<NodeId, LockEntry> grants = new LinkedHashMap<>();

    private LockLog(@Nullable LockEntry lock, Collection<LockEntry> all) {
        this.lock = lock;
        List<LockEntry> valid = List.of();
        if (lock != null) {
            Authority authority = new Authority(lock, all);
            all.stream()
                    .filter(authority::isOverruled)
                    .sorted(LockEntry.BY_TIME)
                    .collect(Collectors.groupingBy(entry -> entry.basis))
                    .values()
                    .forEach(ofGrant ->
                            ofGrant.stream().limit(MAX_OVERRULED_PER_GRANT).forEach(overruled::add));
            valid = all.stream()
                    .filter(entry -> authority.isValid(entry) || overruled.contains(entry))
                    .sorted(Comparator.comparingInt((LockEntry entry) -> entry.statement.kind())
                            .thenComparingInt(entry -> authority.chain(entry).size())
                            .thenComparing(LockEntry.BY_TIME))
                    .toList();
        }
        invitations = new Invitations(valid);
        valid.stream().filter(invitations::keeps).forEach(entry -> entries.put(entry.id, entry));
        findMembers();
        findAdministrators();
    }

    /** A node's certificate is the latest that depends on no invite, else the earliest confirmed one, else its join. A contested name goes by the same order. */
    private void findMembers() {
        record Claim(NodeId node, String name, LockEntry entry) {}
        List<Claim> claims = new ArrayList<>();
        for (Invitations.Use use : invitations.all()) {
            String reason = "it joined by invite " + use.terms().key().brief()
                    + (use.admitted().size() < use.terms().uses()
                            ? ", which has been revoked"
                            : ", which was used by another node");
            use.surplus()
                    .forEach((node, entry) ->
                            nodes.putIfAbsent(node, new Certification(use.nameIn(entry), false, reason)));
            use.admitted().forEach((node, entry) -> claims.add(new Claim(node, use.nameIn(entry), entry)));
        }
        claims.sort(Comparator.comparingInt((Claim claim) -> claim.entry.statement.kind())
                .thenComparing(Claim::entry, LockEntry.BY_TIME));
        for (LockEntry entry :
                entries.values().stream().sorted(LockEntry.BY_TIME).toList()) {
            if (entry.statement instanceof Statement.Certify certify && certify.invitation() == null) {
                claims.add(0, new Claim(certify.node(), certify.name(), entry));
            }
        }
        Set<NodeId> expelled = statements(Statement.Remove.class)
                .filter(Statement.Remove::expels)
                .map(Statement.Remove::node)
                .collect(Collectors.toSet());
        Set<String> names = new HashSet<>();
        for (Claim claim : claims) {
            if (certificates.putIfAbsent(claim.node, claim.entry) == null) {
                boolean named = expelled.contains(claim.node) || names.add(KnownMember.fold(claim.name));
                nodes.put(claim.node, new Certification(named ? claim.name : "", false, ""));
            }
        }
        certificates.keySet().removeAll(expelled);
        expelled.forEach(node -> nodes.put(node, new Certification(nameOf(node), false, Certification.EXPELLED)));
    }

    private void findAdministrators() {
        Map<NodeId, List<Statement.Remove>> removals =
                statements(Statement.Remove.class).collect(Collectors.groupingBy(Statement.Remove::node));
        for (LockEntry entry : entries.values()) {
            NodeId node = grantee(entry);
            if (node != null
                    && isMember(node)
                    && removals.getOrDefault(node, List.of()).stream()
                            .noneMatch(remove -> remove.seen().contains(entry.id))) {
                grants.putIfAbsent(node, entry);
                nodes.put(node, new Certification(nameOf(node), true, ""));
            }
        }
    }

    /** The node that the entry makes an administrator, if any. */
    static @Nullable NodeId grantee(LockEntry entry) {
        if (entry.statement instanceof Statement.Grant grant) {
            return grant.node();
        }
        return entry.statement instanceof Statement.Lock ? entry.author : null;
    }

    Stream<LockEntry> inEffect() {
        return entries.values().stream().filter(entry -> !overruled.contains(entry));
    }

    private <T extends Statement> Stream<T> statements(Class<T> kind) {
        return inEffect().map(entry -> entry.statement).filter(kind::isInstance).map(kind::cast);
    }

    /** Adds those of the entries that are valid. A log that has no lock yet takes the first among them. */
    public LockLog with(Collection<LockEntry> more) {
        Map<String, LockEntry> all = new LinkedHashMap<>(entries);
        more.forEach(entry -> all.putIfAbsent(entry.id, entry));
        if (all.size() == entries.size()) {
            return this;
        }
        return new LockLog(
                all.values().stream()
                        .filter(entry ->
                                entry.statement instanceof Statement.Lock && entry.basis.equals(LockEntry.NO_BASIS))
                        .findFirst()
                        .orElse(null),
                all.values());
    }

    public boolean isLocked() {
        return lock != null;
    }

    public boolean isTooLarge() {
        return entries.size() > MAX_ENTRIES
                || entries.values().stream().mapToLong(LockEntry::size).sum() > MAX_BYTES;
    }

    /** The id of the first entry, which names the cluster for good. */
    public String id() {
        return requireNonNull(lock).id;
    }

    NodeId recoveryKey() {
        return ((Statement.Lock) requireNonNull(lock).statement).recoveryKey();
    }

    /** In an order in which none comes before what it depends on. */
    public Collection<LockEntry> entries() {
        return entries.values();
    }

    public Set<String> ids() {
        return entries.keySet();
    }

    /** The same for two logs only if they have the same entries. */
    public byte[] digest() {
        return Sha256.of(LockEntry.writeIds(new ByteWriter(), ids()).toBytes());
    }

    /** The members, and the nodes that are known not to be. */
    public Map<NodeId, Certification> nodes() {
        return Collections.unmodifiableMap(nodes);
    }

    public boolean isMember(NodeId node) {
        return certificates.containsKey(node);
    }

    /** Why a node that was a member is none; else empty. */
    public String exclusionOf(NodeId node) {
        Certification known = nodes.get(node);
        return known == null ? "" : known.exclusion();
    }

    public String nameOf(NodeId node) {
        Certification known = nodes.get(node);
        return known == null ? "" : known.name();
    }

    /** Whether a member other than this node has the name. */
    public boolean isNameTaken(String name, @Nullable NodeId node) {
        return !name.isEmpty()
                && certificates.keySet().stream()
                        .anyMatch(other -> !other.equals(node)
                                && KnownMember.fold(nameOf(other)).equals(KnownMember.fold(name)));
    }

    /** The most senior first. */
    public Set<NodeId> administrators() {
        return grants.keySet();
    }

    @Nullable
    LockEntry grantOf(NodeId node) {
        return grants.get(node);
    }

    @Nullable
    LockEntry certificateOf(NodeId node) {
        return certificates.get(node);
    }

    /** The entries that lead from the lock to the node's certificate; none if it is no member. */
    public List<LockEntry> proofOf(NodeId node) {
        LockEntry certificate = certificates.get(node);
        NodeId key = certificate == null ? null : Invitations.keyOf(certificate);
        List<LockEntry> proof = chain(certificate);
        if (key != null) {
            proof.addAll(chain(requireNonNull(invitations.find(key)).entry()));
        }
        return proof.stream().distinct().toList();
    }

    /** The latest removals of administrators, with the entries that they rest on. */
    public List<LockEntry> removalsOfAdministrators() {
        Set<NodeId> grantees =
                inEffect().map(LockLog::grantee).filter(Objects::nonNull).collect(Collectors.toSet());
        List<LockEntry> found = new ArrayList<>();
        int room = MAX_PROOF_REMOVAL_BYTES;
        for (LockEntry entry : inEffect().sorted(LockEntry.BY_TIME.reversed()).toList()) {
            if (entry.statement instanceof Statement.Remove remove
                    && grantees.contains(remove.node())
                    && entry.size() <= room) {
                room -= entry.size();
                found.addAll(chain(entry));
            }
        }
        return found;
    }

    List<LockEntry> chain(@Nullable LockEntry last) {
        List<LockEntry> chain = new ArrayList<>();
        for (LockEntry step = last; step != null; step = entries.get(step.basis)) {
            chain.add(step);
        }
        return chain;
    }

    /** The rotations that no other replaces. */
    Stream<LockEntry> latestRotations() {
        Set<String> replaced = statements(Statement.Rotate.class)
                .flatMap(rotate -> rotate.replaced().stream())
                .collect(Collectors.toSet());
        return entries.values().stream()
                .filter(entry -> entry.statement instanceof Statement.Rotate && !replaced.contains(entry.id));
    }

    /** Of several latest rotations, that with the highest id gives the secret. */
    public Optional<ClusterSecret> secret() {
        return latestRotations()
                .max(Comparator.comparing(entry -> entry.id))
                .map(entry -> ((Statement.Rotate) entry.statement).secret());
    }
}
