package anet.node.client;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.command.Reply;
import anet.config.ClusterConfig;
import anet.config.ConfigFile;
import anet.config.NodeConfig;
import anet.crypto.Invite;
import anet.module.ConnectionProtocol;
import anet.module.Request;
import anet.node.home.ConfigCheck;
import anet.node.home.ConnectionEdits;
import anet.node.home.LockFiles;
import anet.node.home.SecretFiles;
import anet.node.peer.Cluster;
import anet.node.peer.JoinAttempt;
import anet.packet.Address;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Answers a client's commands that add or remove a peer. A change goes to the running node and,
 * where that is allowed, to anet.xml.
 */
final class PeerCommands {
    private final NodeControl node;
    private final ConfigEditor editor;

    PeerCommands(ConfigEditor editor) {
        this.node = editor.node;
        this.editor = editor;
    }

    void add(String clusterName, String peer, Request request) throws IOException {
        ClusterConfig config = node.config().cluster(clusterName);
        String name = config.name();
        editor.requireWritable(config.handshake().element());
        Invite invite = Invite.resembles(peer) ? Invite.parse(peer) : null;
        List<Address> addresses = invite == null ? List.of(Address.parse(SavedText.trim(peer))) : invite.addresses();
        if (invite == null) {
            node.catalog()
                    .create(ConnectionProtocol.class, addresses.get(0).transport(), List.of())
                    .checkAddress(addresses.get(0).target());
        } else {
            ConfigCheck.checkForeign(addresses, node.catalog());
        }
        boolean moving = invite != null
                && !node.clusters().get(name).admission().membership().knows(invite.secret());
        if (invite != null && invite.ticket() != null) {
            editor.requireSaving("use a one-time invite");
        }
        if (moving && !editor.maySave) {
            throw Failure.REFUSED.because(
                    "the invite is for another cluster, and clients may not save changes", "start anetd with --join");
        }
        if (invite != null) {
            new SecretFiles(node.platform().home()).adopt(name, invite, node.config(), editor.changes);
        }
        List<Address> before = node.clusters().get(name).configuredPeers();
        List<String> warnings = editor.edit(file -> ConnectionEdits.add(
                moving ? ConnectionEdits.remove(file, name, connection -> !ConnectionEdits.listens(connection)) : file,
                name,
                addresses));
        JoinAttempt.attempt(node.clusters().get(name), addresses, loss -> {
            if (loss.isPresent() && loss.get().refused()) {
                request.fail(rollBack(
                                name,
                                addresses.stream()
                                        .filter(address -> !before.contains(address))
                                        .toList(),
                                moving)
                        .orElse(JoinAttempt.refusal(loss.get())));
            } else {
                loss.ifPresent(failure -> warnings.add(JoinAttempt.warning(failure)));
                request.reply(new Reply.Done(warnings));
            }
        });
    }

    /** Undoes the addition of a peer that refused the link. Returns the error if undoing fails too. */
    private Optional<AnetException> rollBack(String cluster, List<Address> added, boolean moved) {
        try {
            if (moved) {
                editor.changes.undo();
                node.apply(NodeConfig.of(ConfigFile.read(node.platform().home().config())));
            } else {
                editor.changes.undo(new LockFiles(node.platform().home(), cluster).requestFile());
                // Edit the file instead of restoring the old one, since another client may have changed it meanwhile.
                editor.edit(file -> ConnectionEdits.remove(
                        file,
                        cluster,
                        connection -> !ConnectionEdits.listens(connection) && added.contains(connection.address())));
            }
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(AnetException.of(e).about("the peer refused, and cannot be removed again"));
        }
    }

    Reply remove(String peer) throws IOException {
        List<String> warnings = new ArrayList<>();
        boolean found = false;
        String wanted = node.resolveNode(
                node.config().clusters().stream().map(ClusterConfig::name).toList(), SavedText.trim(peer));
        for (ClusterConfig config : node.config().clusters()) {
            editor.requireWritable(config.handshake().element());
        }
        if (editor.maySave) {
            // Check the file before any link is ended, so that nothing changes if the file cannot be edited.
            NodeConfig.of(ConfigFile.read(node.platform().home().config()));
        }
        for (Cluster cluster : node.clusters().all()) {
            Optional<List<Address>> configured =
                    requireNonNull(cluster.handshake()).module.remove(wanted);
            found |= configured.isPresent();
            if (configured.isPresent() && !configured.get().isEmpty()) {
                warnings.addAll(editor.edit(file -> ConnectionEdits.remove(
                        file,
                        cluster.name,
                        connection -> !ConnectionEdits.listens(connection)
                                && configured.get().contains(connection.address()))));
            }
        }
        if (!found) {
            throw Failure.NOT_FOUND.because(
                    "there is no peer '" + peer + "'",
                    "'anetctl peers' lists them; give a name, a node id, its start, or an address");
        }
        return new Reply.Done(warnings);
    }
}
