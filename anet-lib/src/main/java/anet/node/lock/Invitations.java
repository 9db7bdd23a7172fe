package anet.node.lock;

import anet.packet.NodeId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The invitations of a log, and which nodes each has admitted. */
public final class Invitations {
    /** This many joins beyond an invitation's uses are kept, to tell of the nodes that came too late. */
    private static final int SURPLUS_JOINS = 8;

    /**
     * One invitation.
     *
     * @param admitted the certificate of each node that it admits
     * @param surplus the nodes that used it too, and are not admitted
     */
    public record Use(
            LockEntry entry,
            Statement.Invitation terms,
            boolean revoked,
            Map<NodeId, LockEntry> admitted,
            Map<NodeId, LockEntry> surplus) {
        /** One of {@code open}, {@code used}, {@code revoked} and {@code expired}. */
        public String state(long nowMillis) {
            if (admitted.size() >= terms.uses()) {
                return "used";
            }
            return nowMillis > terms.expiresMillis() ? "expired" : revoked ? "revoked" : "open";
        }

        /** Whether it could admit another node, on a clock that is slow enough. */
        public boolean hasRoom() {
            return !revoked && admitted.size() < terms.uses();
        }

        String nameIn(LockEntry certificate) {
            if (certificate.statement instanceof Statement.Join join) {
                return terms.name().isEmpty() ? join.name() : terms.name();
            }
            return ((Statement.Certify) certificate.statement).name();
        }
    }

    private final Map<NodeId, Use> byKey = new LinkedHashMap<>();

    /** The entries that depend on an invitation, and are worth keeping. */
    private final Set<LockEntry> kept = new HashSet<>();

    Invitations(List<LockEntry> valid) {
        Map<NodeId, List<LockEntry>> dependents = new HashMap<>();
        for (LockEntry entry : valid) {
            NodeId key = keyOf(entry);
            if (key != null) {
                dependents.computeIfAbsent(key, unused -> new ArrayList<>()).add(entry);
            }
        }
        for (LockEntry entry : valid.stream().sorted(LockEntry.BY_TIME).toList()) {
            if (entry.statement instanceof Statement.Invitation terms) {
                byKey.computeIfAbsent(terms.key(), key -> use(entry, terms, dependents.getOrDefault(key, List.of())));
            }
        }
    }

    /** The invitation that the entry depends on, if any. */
    static @Nullable NodeId keyOf(LockEntry entry) {
        if (entry.statement instanceof Statement.Certify certify) {
            return certify.invitation();
        } else if (entry.statement instanceof Statement.Revoke revoke) {
            return revoke.key();
        }
        return entry.statement instanceof Statement.Join ? entry.author : null;
    }

    /** The uses go first to the nodes that an administrator has confirmed, and then to the earliest. */
    private Use use(LockEntry entry, Statement.Invitation terms, List<LockEntry> dependents) {
        List<LockEntry> ordered = dependents.stream()
                .sorted(Comparator.comparingInt((LockEntry other) -> other.statement.kind())
                        .thenComparing(LockEntry.BY_TIME))
                .toList();
        List<Statement.Revoke> revocations = new ArrayList<>();
        Map<NodeId, LockEntry> admitted = new LinkedHashMap<>();
        Map<NodeId, LockEntry> surplus = new LinkedHashMap<>();
        int joins = 0;
        for (LockEntry other : ordered) {
            if (other.statement instanceof Statement.Join && ++joins > terms.uses() + SURPLUS_JOINS) {
                break;
            }
            kept.add(other);
            if (other.statement instanceof Statement.Revoke revoke) {
                revocations.add(revoke);
                continue;
            }
            NodeId node = other.statement instanceof Statement.Join join
                    ? join.node()
                    : ((Statement.Certify) other.statement).node();
            boolean admits = admitted.containsKey(node)
                    || (admitted.size() < terms.uses()
                            && revocations.stream()
                                    .allMatch(revoke -> revoke.kept().contains(node)));
            (admits ? admitted : surplus).putIfAbsent(node, other);
        }
        return new Use(entry, terms, !revocations.isEmpty(), admitted, surplus);
    }

    boolean keeps(LockEntry entry) {
        return keyOf(entry) == null || kept.contains(entry);
    }

    /** Oldest first. */
    public Collection<Use> all() {
        return byKey.values();
    }

    public @Nullable Use find(NodeId key) {
        return byKey.get(key);
    }
}
