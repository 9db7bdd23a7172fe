package anet.node.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.SavedText;
import anet.config.ClusterConfig;
import anet.config.Element;
import anet.core.call.KnownMember;
import anet.core.call.MemberDirectory;
import anet.node.lock.Administrator;
import anet.node.lock.LockLog;
import anet.node.membership.LockProtocol;
import anet.node.peer.Cluster;
import anet.packet.NodeId;
import java.io.IOException;
import java.util.List;

/** One client's access to the lock of one cluster, within the rights that anet.xml gives it. */
final class LockAccess {
    final Cluster cluster;
    private final ConfigEditor editor;
    private final Element element;
    private final LockProtocol lock;

    LockAccess(ConfigEditor editor, String clusterName) throws AnetException {
        ClusterConfig config = editor.node.config().cluster(clusterName);
        this.editor = editor;
        this.element = config.handshake().element();
        this.cluster = editor.node.clusters().get(config.name());
        this.lock = cluster.admission().lock;
        if (!editor.access(element).read()) {
            throw Failure.REFUSED.because(
                    "clients may not read cluster '" + config.name() + "'", "see its access attribute in anet.xml");
        }
    }

    boolean isLocked() {
        return lock.isInForce();
    }

    LockLog log() throws AnetException {
        if (!lock.log().isLocked()) {
            throw lock.isJoining()
                    ? Failure.REFUSED.because(
                            "this node has not been admitted to cluster '" + cluster.name + "' yet",
                            "'anetctl peers' shows why")
                    : Failure.REFUSED.because(
                            "cluster '" + cluster.name + "' is not locked", "'anetctl cluster lock' locks it");
        }
        return lock.log();
    }

    void requireWritable() throws AnetException {
        editor.requireWritable(element);
        editor.requireSaving("change who is a member, which cannot be temporary");
    }

    Administrator administrator() throws AnetException {
        requireWritable();
        return Administrator.of(
                log(), editor.node.platform().nodeKey(), editor.node.platform().wallMillis());
    }

    void commit(Administrator change) throws IOException {
        lock.commit(change.result());
    }

    /** The node of the lock that has this name, or whose id starts so. A member comes before nodes that are out. */
    NodeId resolve(String given) throws AnetException {
        LockLog log = log();
        String text = KnownMember.fold(SavedText.trim(given));
        List<NodeId> fitting = log.nodes().keySet().stream()
                .filter(node -> (text.length() >= 4 && node.hex().startsWith(text))
                        || (!text.isEmpty()
                                && KnownMember.fold(log.nameOf(node)).equals(text)))
                .toList();
        List<NodeId> matches = fitting.stream().anyMatch(log::isMember)
                ? fitting.stream().filter(log::isMember).toList()
                : fitting;
        if (matches.isEmpty()) {
            throw Failure.NOT_FOUND.because("there is no member '" + given + "'", "'anetctl members' lists them");
        } else if (matches.size() > 1) {
            throw MemberDirectory.ambiguous(given, matches);
        }
        return matches.get(0);
    }

    NodeId resolveMember(String given) throws AnetException {
        NodeId node = resolve(given);
        if (!log().isMember(node)) {
            throw Failure.REFUSED.because("'" + given + "' is no member: " + log().exclusionOf(node));
        }
        return node;
    }

    Json identify(LockLog log, NodeId node) {
        return new Json()
                .put("name", log.nameOf(node).isEmpty() ? null : log.nameOf(node))
                .put("node", node);
    }
}
