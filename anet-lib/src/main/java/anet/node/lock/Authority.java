package anet.node.lock;

import static java.util.Objects.requireNonNull;

import anet.packet.NodeId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out which entries were signed by somebody who had the right to, and has not lost it by a removal. */
final class Authority {
    /** The longest line of administrators of whom each made the next. */
    static final int MAX_DEPTH = 64;

    private final LockEntry lock;
    private final NodeId recoveryKey;

    /** Each entry's chain: itself, its basis, that one's basis, and so on to the lock. */
    private final Map<String, List<LockEntry>> chains = new HashMap<>();

    private final Map<NodeId, List<LockEntry>> removalsOf = new HashMap<>();
    private final Set<LockEntry> holding = new HashSet<>();

    Authority(LockEntry lock, Collection<LockEntry> entries) {
        this.lock = lock;
        this.recoveryKey = ((Statement.Lock) lock.statement).recoveryKey();
        Map<String, List<LockEntry>> byBasis = entries.stream().collect(Collectors.groupingBy(entry -> entry.basis));
        Queue<LockEntry> bases = new ArrayDeque<>(List.of(lock));
        chains.put(lock.id, List.of(lock));
        while (!bases.isEmpty()) {
            LockEntry basis = bases.remove();
            for (LockEntry entry : byBasis.getOrDefault(basis.id, List.of())) {
                if (mayRestOn(entry, basis) && chain(basis).size() <= MAX_DEPTH) {
                    chains.put(
                            entry.id,
                            Stream.concat(Stream.of(entry), chain(basis).stream())
                                    .toList());
                    bases.add(entry);
                    if (entry.statement instanceof Statement.Remove remove) {
                        removalsOf
                                .computeIfAbsent(remove.node(), unused -> new ArrayList<>())
                                .add(entry);
                    }
                }
            }
        }
        settleRemovals();
    }

    private boolean mayRestOn(LockEntry entry, LockEntry basis) {
        if (entry.statement instanceof Statement.Lock) {
            return false;
        } else if (entry.statement instanceof Statement.Join) {
            return basis.equals(lock);
        }
        return basis.equals(lock)
                ? entry.author.equals(lock.author) || entry.author.equals(recoveryKey)
                : basis.statement instanceof Statement.Grant grant
                        && grant.node().equals(entry.author);
    }

    List<LockEntry> chain(LockEntry entry) {
        return requireNonNull(chains.get(entry.id));
    }

    /** The recovery key is the most senior, then the first administrator, then those that it made in their order, and so on. */
    Comparator<LockEntry> bySeniorityOfAuthor() {
        return Comparator.comparingInt((LockEntry entry) ->
                        entry.author.equals(recoveryKey) ? 0 : chain(entry).size())
                .thenComparing(entry -> chain(entry).get(1), LockEntry.BY_TIME)
                .thenComparing(LockEntry.BY_TIME);
    }

    /** A removal holds unless one that holds makes it void. Where removals make each other void, the senior author's holds. */
    private void settleRemovals() {
        Map<LockEntry, Set<LockEntry>> undecided = new LinkedHashMap<>();
        removalsOf.values().stream()
                .flatMap(List::stream)
                .sorted(bySeniorityOfAuthor())
                .forEach(removal -> undecided.put(removal, voiders(removal).collect(Collectors.toSet())));
        undecided.entrySet().removeIf(removal -> removal.getValue().contains(removal.getKey()));
        while (!undecided.isEmpty()) {
            LockEntry next = undecided.entrySet().stream()
                    .filter(removal -> removal.getValue().stream().noneMatch(undecided::containsKey))
                    .findFirst()
                    .orElse(undecided.entrySet().iterator().next())
                    .getKey();
            holding.add(next);
            requireNonNull(undecided.remove(next)).forEach(undecided::remove);
            undecided.values().removeIf(voiders -> voiders.contains(next));
        }
    }

    /** The removals that make the entry void if they hold. */
    private Stream<LockEntry> voiders(LockEntry entry) {
        return chain(entry).stream()
                .filter(step -> !step.equals(lock) && !step.author.equals(recoveryKey))
                .flatMap(step -> removalsOf.getOrDefault(step.author, List.of()).stream()
                        .filter(removal -> !removal.equals(step)
                                && removal.statement instanceof Statement.Remove remove
                                && (remove.expels() || remove.seen().contains(step.basis))
                                && !remove.seen().contains(step.id)));
    }

    /** Whether it is a removal that a real administrator signed, and that another removal has made void. */
    boolean isOverruled(LockEntry entry) {
        return entry.statement instanceof Statement.Remove
                && chains.containsKey(entry.id)
                && !holding.contains(entry)
                && isValid(chain(entry).get(1));
    }

    boolean isValid(LockEntry entry) {
        return chains.containsKey(entry.id)
                && (entry.statement instanceof Statement.Remove
                        ? holding.contains(entry)
                        : voiders(entry).noneMatch(holding::contains));
    }
}
