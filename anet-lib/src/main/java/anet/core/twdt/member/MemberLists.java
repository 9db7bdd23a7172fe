package anet.core.twdt.member;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Call;
import anet.command.Reply;
import anet.core.call.CallArguments;
import anet.core.call.Certification;
import anet.core.call.KnownMember;
import anet.core.call.MemberDirectory;
import anet.core.twdt.directory.Directory;
import anet.module.CoreModule;
import anet.module.Request;
import anet.module.Storage;
import anet.module.Timer;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Holds the {@link MemberList} of each cluster, and serves them to clients and to other modules. */
public final class MemberLists implements MemberDirectory {
    public static final String TABLE = MemberTable.NAME;

    /** A client that waits for a change is answered after this long anyway. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(20);

    private final CoreModule.Context context;
    private final Storage storage;
    private final Map<String, MemberList> lists = new LinkedHashMap<>();
    private final Map<Request, Timer> waiting = new LinkedHashMap<>();

    /** Changes with each report. It is 0 until the node has had time to make its links. */
    private long revision;

    public MemberLists(CoreModule.Context context, Storage storage) {
        this.context = context;
        this.storage = storage;
        context.schedule(MemberList.STARTING, this::changed);
    }

    public void add(Directory directory) {
        lists.put(directory.cluster, new MemberList(context, storage, directory, this::changed));
    }

    public void remove(String cluster) {
        requireNonNull(lists.remove(cluster)).close();
    }

    public void close() {
        lists.values().forEach(MemberList::close);
    }

    @Override
    public Map<NodeId, KnownMember> members(String cluster) {
        MemberList list = lists.get(cluster);
        return list == null ? Map.of() : list.current();
    }

    @Override
    public boolean isStarting(List<String> clusters) {
        return clusters.stream().map(lists::get).anyMatch(list -> list != null && list.isStarting());
    }

    @Override
    public String nameOf(String cluster, NodeId node) {
        MemberList list = lists.get(cluster);
        return list == null ? "" : list.nameOf(node);
    }

    @Override
    public void certified(String cluster, Map<NodeId, Certification> nodes) {
        Optional.ofNullable(lists.get(cluster)).ifPresent(list -> list.certified(nodes));
    }

    @Override
    public boolean isLocked(String cluster) {
        MemberList list = lists.get(cluster);
        return list != null && list.isLocked();
    }

    @Override
    public boolean admits(String cluster, NodeId node) {
        MemberList list = lists.get(cluster);
        return list == null || list.admits(node);
    }

    @Override
    public void cloned(String cluster) {
        requireNonNull(lists.get(cluster)).directory.own.cloneFound();
    }

    @Override
    public void announceLeaving(String cluster, Consumer<Boolean> done) {
        MemberList list = requireNonNull(lists.get(cluster));
        if (list.current().size() == 1) {
            done.accept(true);
        } else {
            list.directory.own.announceLeaving(done);
        }
    }

    /** Returns whether the call is about members. */
    public boolean command(Request request, Call call) throws AnetException {
        if (call.name().equals("members.list")) {
            long known = new CallArguments(call).number("after", -1, Long.MAX_VALUE);
            if (known >= 0 && (known == revision || revision == 0)) {
                waiting.put(request, context.schedule(LONGEST_WAIT, () -> list(request)));
            } else {
                list(request);
            }
        } else if (call.name().equals("members.forget")) {
            forget(request, call.argument().text("node"));
        } else {
            return false;
        }
        return true;
    }

    private void changed() {
        revision = context.random().nextLong(1, 1L << 53);
        List.copyOf(waiting.keySet()).forEach(this::list);
    }

    private void list(Request request) {
        Optional.ofNullable(waiting.remove(request)).ifPresent(Timer::cancel);
        NodeId self = context.nodeKey().verifyingKey().nodeId();
        List<Json> rows = new ArrayList<>();
        for (String cluster : context.clustersOf(request.group())) {
            MemberList list = requireNonNull(lists.get(cluster));
            list.current().values().stream()
                    .sorted(KnownMember.BY_NAME)
                    .forEach(member -> rows.add(list.upToDate(member)
                            .toJson()
                            .put(
                                    "admin",
                                    list.certificationOf(member.node())
                                            .filter(Certification::admin)
                                            .isPresent())
                            .put(
                                    "reason",
                                    list.certificationOf(member.node())
                                            .filter(known -> !known.isMember())
                                            .map(Certification::exclusion)
                                            .orElse(null))
                            .put("cluster", cluster)
                            .put("self", member.node().equals(self))));
        }
        request.reply(new Reply.Text(
                new Json().put("revision", revision).put("members", rows).toString()));
    }

    private void forget(Request request, String given) throws AnetException {
        List<String> clusters = context.clustersOf(request.group());
        NodeId node = resolve(clusters, given)
                .orElseThrow(() -> Failure.NOT_FOUND.because(
                        "there is no member '" + given + "'", "'anetctl members' lists them"));
        List<MemberList> gone = clusters.stream()
                .map(cluster -> requireNonNull(lists.get(cluster)))
                .filter(list -> Optional.ofNullable(list.current().get(node))
                        .filter(member -> !member.isAlive())
                        .isPresent())
                .toList();
        if (clusters.stream()
                .anyMatch(cluster -> requireNonNull(lists.get(cluster))
                        .certificationOf(node)
                        .filter(Certification::isMember)
                        .isPresent())) {
            throw Failure.REFUSED.because(
                    "member '" + given + "' has a certificate",
                    "first run 'anetctl cluster expel " + node.brief() + "' on an administrator");
        } else if (gone.isEmpty()) {
            throw Failure.REFUSED.because(
                    "member '" + given + "' is alive",
                    node.equals(context.nodeKey().verifyingKey().nodeId())
                            ? "it is this node; see 'anetctl cluster leave'"
                            : "to expel it, run 'anetctl cluster rotate --without " + node.brief() + "'");
        }
        // Writes end in order, so the last one answers for all.
        gone.forEach(list -> list.forget(node, list.equals(gone.get(gone.size() - 1)) ? request::reply : reply -> {}));
    }
}
