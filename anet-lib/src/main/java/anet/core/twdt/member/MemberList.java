package anet.core.twdt.member;

import anet.command.Reply;
import anet.core.call.Certification;
import anet.core.call.KnownMember;
import anet.core.twdt.directory.Descriptor;
import anet.core.twdt.directory.Directory;
import anet.module.CoreModule;
import anet.module.Storage;
import anet.module.Timer;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The members of one cluster and their states. It causes no traffic of its own: it is worked out from the descriptors
 * when somebody asks, and a moment after a change, which is then logged and saved.
 */
final class MemberList {
    /** A node that has just started has no links yet, and reports nobody as away for that. */
    static final Duration STARTING = Duration.ofSeconds(5);

    final Directory directory;
    private final CoreModule.Context context;
    private final MemberTable table;
    private final Runnable reported;
    private final Map<NodeId, Long> forgotten = new HashMap<>();
    private Map<NodeId, KnownMember> members = new LinkedHashMap<>();
    private Map<NodeId, KnownMember> lastReported = Map.of();

    /** The members that claim each name, except those that have left. */
    private Map<String, List<NodeId>> claims = Map.of();

    /** Empty unless the cluster is locked. Then it says who the members are and what they are called, whatever descriptors claim. */
    private Map<NodeId, Certification> certified = Map.of();

    private Timer reporting = () -> {};
    private boolean reportDue = true;
    private boolean stale = true;
    private boolean loaded;
    private boolean starting = true;

    /** @param reported runs after each change that has been logged */
    MemberList(CoreModule.Context context, Storage storage, Directory directory, Runnable reported) {
        this.context = context;
        this.directory = directory;
        this.reported = reported;
        this.table = new MemberTable(context, storage, directory.cluster);
        directory.onChange(this::changed);
        table.load(saved -> {
            loaded = true;
            stale = true;
            lastReported = saved.members();
            forgotten.putAll(saved.forgotten());
            saved.members()
                    .forEach((node, member) -> members.put(
                            node,
                            member.isAlive()
                                    ? member.with(KnownMember.State.AWAY, member.lastSeenMillis(), false)
                                    : member));
            reporting = context.schedule(STARTING, this::report);
        });
    }

    private void changed() {
        stale = true;
        if (!reportDue) {
            reportDue = true;
            reporting = context.schedule(Duration.ofMillis(500 + 5L * members.size()), this::report);
        }
    }

    void certified(Map<NodeId, Certification> nodes) {
        if (!nodes.equals(certified)) {
            certified = nodes;
            changed();
        }
    }

    Optional<Certification> certificationOf(NodeId node) {
        return Optional.ofNullable(certified.get(node));
    }

    boolean isLocked() {
        return !certified.isEmpty();
    }

    boolean admits(NodeId node) {
        return certified.isEmpty()
                || certificationOf(node).filter(Certification::isMember).isPresent();
    }

    /** Whether links or descriptors that are still to come may show more live members. */
    boolean isStarting() {
        return starting
                && (!loaded
                        || !directory.isLoaded()
                        || current().values().stream()
                                .anyMatch(member -> member.state() == KnownMember.State.AWAY
                                        || (member.isAlive() && member.version().isEmpty() && !member.old())));
    }

    Map<NodeId, KnownMember> current() {
        if (stale) {
            stale = false;
            refresh();
        }
        return Collections.unmodifiableMap(members);
    }

    private void refresh() {
        Descriptor own = directory.own.current();
        Set<NodeId> alive = Reachability.from(own, directory.nodes, this::admits);
        forgotten.entrySet().removeIf(entry -> {
            Descriptor descriptor = directory.nodes.get(entry.getKey());
            return certified.containsKey(entry.getKey())
                    ? admits(entry.getKey())
                    : alive.contains(entry.getKey())
                            || (descriptor == null
                                    ? directory.isLoaded()
                                    : descriptor.writtenMillis() > entry.getValue());
        });
        NodeId self = own.key().nodeId();
        // Beyond the limit, the members that have been gone for longest are dropped.
        List<KnownMember> next = (certified.isEmpty()
                        ? Stream.of(alive, members.keySet(), directory.nodes.keySet())
                        : Stream.of(alive, certified.keySet()))
                .flatMap(Set::stream)
                .distinct()
                .filter(node -> !forgotten.containsKey(node))
                .map(node -> describe(node, node.equals(self) ? own : directory.nodes.get(node), alive.contains(node)))
                .map(member ->
                        certificationOf(member.node()).map(member::asCertified).orElse(member))
                .sorted(Comparator.comparingLong(KnownMember::lastSeenMillis)
                        .thenComparing(KnownMember::isAlive)
                        .reversed())
                .limit(KnownMember.MAX_COUNT)
                .toList();
        claims = next.stream()
                .filter(member -> !member.name().isEmpty() && member.state() != KnownMember.State.LEFT)
                .collect(Collectors.groupingBy(
                        member -> KnownMember.fold(member.name()),
                        Collectors.mapping(KnownMember::node, Collectors.toList())));
        members = new LinkedHashMap<>();
        next.forEach(member -> members.put(
                member.node(),
                member.with(member.state(), member.lastSeenMillis(), isClaimedByOther(member.name(), member.node()))));
    }

    private KnownMember describe(NodeId node, @Nullable Descriptor descriptor, boolean alive) {
        KnownMember before = members.get(node);
        long now = context.wallMillis();
        long seenMillis = alive || (before != null && before.isAlive())
                ? now
                : Math.min(
                        now,
                        Math.max(
                                before == null ? 0 : before.lastSeenMillis(),
                                descriptor == null ? 0 : descriptor.writtenMillis()));
        boolean left = descriptor == null
                ? before != null && before.state() == KnownMember.State.LEFT
                : descriptor.profile().left();
        KnownMember.State state =
                alive ? KnownMember.State.ALIVE : left ? KnownMember.State.LEFT : KnownMember.State.AWAY;
        if (descriptor == null) {
            return before == null
                    ? new KnownMember(node, "", state, seenMillis, "", false, false, false, false)
                    : before.with(state, seenMillis, false);
        }
        Descriptor.Profile profile = descriptor.profile();
        return new KnownMember(
                node,
                profile.name(),
                state,
                seenMillis,
                profile.version(),
                profile.version().isEmpty(),
                descriptor.relays(),
                false,
                alive && profile.cloned());
    }

    private boolean isClaimedByOther(String name, NodeId node) {
        return claims.getOrDefault(KnownMember.fold(name), List.of()).stream().anyMatch(other -> !other.equals(node));
    }

    String nameOf(NodeId node) {
        Descriptor descriptor = directory.nodes.get(node);
        KnownMember member = members.get(node);
        String claimed = descriptor != null ? descriptor.profile().name() : member == null ? "" : member.name();
        String name = certified.isEmpty()
                ? claimed
                : certificationOf(node).map(Certification::name).orElse("");
        return isClaimedByOther(name, node) ? "" : name;
    }

    private void report() {
        reportDue = false;
        starting = false;
        boolean any = !current().keySet().equals(lastReported.keySet());
        for (KnownMember member : members.values()) {
            KnownMember before = lastReported.get(member.node());
            if (before == null
                    || !member.equals(before.with(before.state(), member.lastSeenMillis(), before.ambiguous()))) {
                any = true;
                context.log()
                        .info(
                                "member {} of cluster {} {}{}{}",
                                member,
                                directory.cluster,
                                certificationOf(member.node())
                                        .filter(known -> !known.isMember())
                                        .map(known -> "is out: " + known.exclusion())
                                        .orElse(
                                                member.state() == KnownMember.State.LEFT
                                                        ? "has left"
                                                        : "is " + member.state()),
                                member.ambiguous() ? "; another member claims its name" : "",
                                member.cloned() ? "; two daemons use its key" : "");
            }
        }
        lastReported = members;
        if (any) {
            save(reply -> {});
            reported.run();
        }
    }

    /** It is listed again if it comes back. */
    void forget(NodeId node, Consumer<Reply> then) {
        Descriptor descriptor = directory.nodes.get(node);
        forgotten.put(node, descriptor == null ? 0 : descriptor.writtenMillis());
        members = new LinkedHashMap<>(members);
        members.remove(node);
        changed();
        save(then);
    }

    /** The member as of now: one that is alive is seen at this moment. */
    KnownMember upToDate(KnownMember member) {
        return member.isAlive() ? member.with(member.state(), context.wallMillis(), member.ambiguous()) : member;
    }

    private void save(Consumer<Reply> then) {
        Map<NodeId, KnownMember> rows = new LinkedHashMap<>(members);
        rows.replaceAll((node, member) -> upToDate(member));
        table.save(new MemberTable.Contents(rows, forgotten), then);
    }

    void close() {
        reporting.cancel();
        directory.onChange(() -> {});
        if (loaded) {
            save(reply -> {});
        }
    }
}
