package anet.core.staticdata.holding;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Reply;
import anet.core.call.CallArguments;
import anet.core.call.KnownMember;
import anet.core.call.MemberDirectory;
import anet.core.call.NodeQuestions;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.store.StoreTransaction;
import anet.crypto.VerifyingKey;
import anet.module.CoreModule;
import anet.module.Request;
import anet.module.Timer;
import anet.packet.ByteReader;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.record.manifest.Manifest;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Serves one client that wants to know who holds a record or a release. It asks all members, at growing intervals. */
final class HoldingSurvey {
    private static final long FIRST_PAUSE_MILLIS = 100;

    /** How long the answers to one round are waited for. */
    private static final Duration ROUND_LIFETIME = Duration.ofSeconds(30);

    private final CoreModule.Context context;
    private final Store store;
    private final NodeQuestions questions;
    private final MemberDirectory directory;
    private final Request request;
    private final int service;
    private final RecordName name;
    private final List<String> clusters;

    /** Whether to wait until all hold it, and not just until all have answered. */
    private final boolean awaitsAll;

    private final Map<NodeId, Holding> holdings = new HashMap<>();
    private final Set<NodeId> heardDirectly = new HashSet<>();
    private final Set<NodeId> answeredItself = new HashSet<>();
    private final Timer deadline;
    private final Runnable onEnd;
    private Map<NodeId, KnownMember> members = Map.of();
    private List<RecordInfo> wanted = List.of();
    private long pauseMillis = FIRST_PAUSE_MILLIS;
    private boolean ended;

    /** Whether the members that had declined were asked again after all others had the record. */
    private boolean confirmed;

    /** Answers to questions of an earlier epoch are out of date. */
    private int epoch;

    HoldingSurvey(
            CoreModule.Context context,
            Store store,
            NodeQuestions questions,
            Request request,
            CallArguments arguments,
            Runnable onEnd)
            throws AnetException {
        Json json = arguments.json();
        this.context = context;
        this.store = store;
        this.questions = questions;
        this.directory = MemberDirectory.of(context::call);
        this.request = request;
        this.onEnd = onEnd;
        this.service = arguments.service();
        this.name = new RecordName(
                json.text("publisher").isEmpty() ? null : VerifyingKey.parse(json.text("publisher")),
                json.text("primary"),
                json.text("secondary"));
        name.check();
        store.declined.check(service, name, Failure.FAILED);
        this.clusters = context.clustersOf(request.group(), service);
        this.awaitsAll = json.flag("all");
        long timeoutMillis = Math.min(
                arguments.number("timeoutMillis", 5000, Long.MAX_VALUE),
                Duration.ofDays(365).toMillis());
        this.deadline = context.schedule(Duration.ofMillis(Math.max(timeoutMillis, FIRST_PAUSE_MILLIS)), this::report);
    }

    /** One round. The record is read anew each time, since it may have been replaced. */
    void ask() {
        if (!ended) {
            store.read(this::current, this::ask, error -> end(new Reply.Failed(error)));
        }
    }

    /** The record of that name, and the manifest of a folder of that name; whichever exist. */
    private List<StaticRecord> current(StoreTransaction transaction) throws IOException {
        List<StaticRecord> found = new ArrayList<>();
        for (RecordName candidate : name.secondary().isEmpty() && Manifest.fits(name.primary())
                ? List.of(name, Manifest.nameOf(name))
                : List.of(name)) {
            StaticRecord record = transaction.best(clusters, service, candidate);
            if (record != null && record.isLive(transaction.now)) {
                found.add(record);
            }
        }
        return found;
    }

    private void ask(List<StaticRecord> records) {
        if (records.isEmpty()) {
            end(new Reply.Failed(Failure.NOT_FOUND.because(
                    "this node has no record or release " + name,
                    name.publisher() == null ? "for a signed one, give its --publisher" : "")));
        }
        if (ended) {
            return;
        }
        List<RecordInfo> infos = records.stream().map(StaticRecord::info).toList();
        if (!infos.equals(wanted)) {
            wanted = infos;
            holdings.clear();
            confirmed = false;
            epoch++;
        }
        members = directory.members(clusters);
        heardDirectly.retainAll(members.keySet());
        for (String cluster : clusters) {
            if (passes(cluster, records)) {
                ask(cluster, 0);
                if (pauseMillis > FIRST_PAUSE_MILLIS
                        && mayLieBehindOldNode(directory.members(cluster).values())) {
                    ask(cluster, service);
                }
            } else {
                directory.members(cluster).keySet().stream()
                        .filter(node -> clusters.stream()
                                .noneMatch(other -> passes(other, records)
                                        && directory.members(other).containsKey(node)))
                        .forEach(node -> holdings.put(
                                node,
                                isSelf(node)
                                        ? new Holding(node, Holding.HAS, "")
                                        : new Holding(node, Holding.DECLINED, "this node's filter keeps it back")));
            }
        }
        context.schedule(Duration.ofMillis(pauseMillis + 10L * members.size()), this::ask);
        pauseMillis = Math.min(2 * pauseMillis, 500);
        reportIfComplete();
    }

    private boolean passes(String cluster, List<StaticRecord> records) {
        return records.stream().allMatch(record -> HoldingResponder.passesFilter(context, cluster, record));
    }

    private boolean isSelf(NodeId node) {
        return node.equals(context.nodeKey().verifyingKey().nodeId());
    }

    /** Passing through old nodes floods every answer, so it is done only for members that the first round did not reach. */
    private boolean mayLieBehindOldNode(Collection<KnownMember> all) {
        return all.stream().anyMatch(member -> member.isAlive() && member.old())
                && all.stream()
                        .anyMatch(member -> member.isAlive()
                                && !holdingOf(member).isSettled()
                                && !heardDirectly.contains(member.node()));
    }

    private void ask(String cluster, int viaService) {
        int asked = epoch;
        questions.ask(cluster, HoldingResponder.question(wanted), viaService, ROUND_LIFETIME, (from, data) -> {
            if (!ended && asked == epoch) {
                answered(from, data, viaService == 0);
            }
        });
    }

    private void answered(NodeId from, byte[] data, boolean direct) {
        Holding holding;
        try {
            holding = Holding.read(new ByteReader(data));
        } catch (MalformedException e) {
            context.dropped("badAnswer", 1);
            return;
        }
        KnownMember member = members.get(holding.node());
        // Only a member that cannot answer is spoken for. A late answer of an earlier round takes nothing back.
        boolean own = from.equals(holding.node());
        if (member != null && own && answeredItself.add(from)) {
            holdings.remove(from);
        }
        if (member != null && (own || (member.version().isEmpty() && !answeredItself.contains(holding.node())))) {
            if (direct) {
                heardDirectly.add(holding.node());
            }
            holdings.merge(
                    holding.node(), holding, (earlier, later) -> earlier.state().equals(Holding.HAS) ? earlier : later);
            reportIfComplete();
        }
    }

    private Holding holdingOf(KnownMember member) {
        Holding holding = holdings.get(member.node());
        return holding != null
                ? holding
                : new Holding(member.node(), Holding.SILENT, member.isAlive() ? "" : "it is away");
    }

    /** A node to which all others seem away is itself cut off, so it waits for them. */
    private boolean isCutOff() {
        return awaitsAll
                && members.values().stream().filter(KnownMember::isAlive).count() == 1
                && members.values().stream().anyMatch(member -> member.state() == KnownMember.State.AWAY);
    }

    private void reportIfComplete() {
        if (members.values().stream()
                        .filter(KnownMember::isAlive)
                        .allMatch(member ->
                                awaitsAll ? holdingOf(member).isSettled() : holdings.containsKey(member.node()))
                && !isCutOff()
                && !directory.isStarting(clusters)) {
            // A member that one neighbour's filter denies the record may get it from another, once that has it.
            if (awaitsAll
                    && !confirmed
                    && holdings.values().removeIf(holding -> holding.state().equals(Holding.DECLINED))) {
                confirmed = true;
                epoch++;
            } else {
                report();
            }
        }
    }

    private void report() {
        boolean cutOff = isCutOff();
        List<Json> rows = members.values().stream()
                .filter(member -> member.state() != KnownMember.State.LEFT)
                .sorted(KnownMember.BY_NAME)
                .map(member -> {
                    Holding holding = holdingOf(member);
                    return member.identify()
                            .put("state", holding.state())
                            .put("reason", holding.reason().isEmpty() ? null : holding.reason())
                            .put("lacking", !holding.isSettled() && (member.isAlive() || cutOff));
                })
                .toList();
        end(
                wanted.isEmpty()
                        ? new Reply.Failed(Failure.TIMED_OUT.because("this node's store did not answer in time"))
                        : new Reply.Text(new Json().put("members", rows).toString()));
    }

    private void end(Reply reply) {
        if (!ended) {
            cancel();
            request.reply(reply);
        }
    }

    void cancel() {
        ended = true;
        deadline.cancel();
        onEnd.run();
    }
}
