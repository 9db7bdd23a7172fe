package anet.core.query.question;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.SafeText;
import anet.command.Reply;
import anet.core.call.KnownMember;
import anet.core.call.MemberDirectory;
import anet.module.Client;
import anet.module.Request;
import anet.packet.NodeId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Collects the answers to one client's question until the client fetches them, and decides when they are complete. */
final class AnswerCollector {
    /** Answers that come while this much waits for the client are dropped. */
    private static final int MAX_WAITING_BYTES = 16 << 20;

    /** Even with every byte escaped in JSON, a page fits a frame. */
    private static final int PAGE_BYTES = 128 << 10;

    private static final int OVERHEAD_BYTES = 256;

    final Client client;
    private final MemberDirectory directory;
    private final List<String> clusters;

    /** The live members that have not given all their answers. */
    private final Map<NodeId, KnownMember> silent = new LinkedHashMap<>();

    private final Map<NodeId, BitSet> received = new HashMap<>();
    private final Queue<Answer> waiting = new ArrayDeque<>();
    private @Nullable Request fetching;
    private int waitingBytes;
    private long awaited;
    private boolean timedOut;
    private boolean finished;

    AnswerCollector(Client client, MemberDirectory directory, List<String> clusters) {
        this.client = client;
        this.directory = directory;
        this.clusters = clusters;
        directory.members(clusters).values().stream()
                .filter(KnownMember::isAlive)
                .forEach(member -> silent.put(member.node(), member));
        awaited = silent.values().stream().filter(member -> !member.old()).count();
    }

    /** Returns false if there is no room for it, or it is signed by no member of a locked cluster. */
    boolean add(Answer answer) {
        NodeId node = answer.key().nodeId();
        if (clusters.stream().noneMatch(cluster -> directory.admits(cluster, node))) {
            return false;
        } else if (timedOut
                || waitingBytes > MAX_WAITING_BYTES
                || (received.size() >= KnownMember.MAX_COUNT && !silent.containsKey(node))) {
            return timedOut;
        }
        BitSet indexes = received.computeIfAbsent(node, unused -> new BitSet());
        if (!indexes.get(answer.index()) && answer.kind() != Answer.NOBODY) {
            waiting.add(answer);
            waitingBytes += answer.data().length + OVERHEAD_BYTES;
        }
        indexes.set(answer.index());
        KnownMember complete = indexes.cardinality() >= answer.count() ? silent.remove(node) : null;
        awaited -= complete == null || complete.old() ? 0 : 1;
        proceed();
        return true;
    }

    void timeOut() {
        timedOut = true;
        proceed();
    }

    /** Replies once there are answers, or no more will come. */
    void fetch(Request request) throws AnetException {
        if (fetching != null) {
            throw Failure.INVALID.because("the answers to that question are being fetched already");
        }
        fetching = request;
        proceed();
    }

    /** Whether the client has had the last page. */
    boolean isFinished() {
        return finished;
    }

    private void proceed() {
        Request request = fetching;
        if (request == null || (waiting.isEmpty() && awaited > 0 && !timedOut)) {
            return;
        }
        fetching = null;
        finished = waiting.isEmpty();
        Map<NodeId, KnownMember> members = directory.members(clusters);
        List<Json> answers = new ArrayList<>();
        for (int before = waitingBytes; !waiting.isEmpty() && before - waitingBytes < PAGE_BYTES; ) {
            Answer answer = waiting.remove();
            waitingBytes -= answer.data().length + OVERHEAD_BYTES;
            KnownMember member = members.get(answer.key().nodeId());
            Json from = member == null
                    ? new Json().put("name", null).put("node", answer.key().nodeId())
                    : member.identify();
            answers.add(SafeText.putData(from.put("exitCode", answer.exitCode()), answer.data())
                    .put("truncated", answer.kind() == Answer.TRUNCATED));
        }
        request.reply(new Reply.Text(new Json()
                .put("answers", answers)
                .put("ended", finished)
                .put(
                        "silent",
                        finished
                                ? silent.values().stream()
                                        .map(KnownMember::toJson)
                                        .toList()
                                : List.of())
                .toString()));
    }
}
