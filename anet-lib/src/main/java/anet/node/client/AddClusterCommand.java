package anet.node.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.command.ConfigCommand;
import anet.command.Reply;
import anet.config.ConfigFile;
import anet.config.ConnectionConfig;
import anet.config.Element;
import anet.config.NodeConfig;
import anet.crypto.Invite;
import anet.module.Request;
import anet.node.home.ConfigCheck;
import anet.node.home.ConnectionEdits;
import anet.node.home.HomeSetup;
import anet.node.home.LockFiles;
import anet.node.home.SecretFiles;
import anet.node.peer.JoinAttempt;
import anet.packet.Address;
import anet.packet.HostPort;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * Carries out a client's command to found or join a further cluster. It adds the cluster's element to the configuration
 * and puts the cluster in a group; with an invite, it also saves the secret and tries the first link.
 */
final class AddClusterCommand {
    private final ConfigEditor editor;
    private final NodeControl node;
    private final ConfigCommand.AddCluster command;
    private final String name;

    AddClusterCommand(ConfigEditor editor, ConfigCommand.AddCluster command) {
        this.editor = editor;
        this.node = editor.node;
        this.command = command;
        this.name = command.name();
    }

    void add(Request request) throws IOException {
        editor.requireWritable(node.config().file().root());
        if (!NodeConfig.isName(name)) {
            throw Failure.INVALID.because("'" + name + "' is not a valid name", NodeConfig.NAME_RULE);
        } else if (node.clusters().has(name)) {
            throw Failure.REFUSED.because("this node is in a cluster named '" + name + "' already");
        } else if (!command.group().isEmpty()) {
            editor.requireWritable(group(node.config().file())
                    .orElseThrow(() -> Failure.NOT_FOUND.because(
                            "there is no cluster group '" + command.group() + "'",
                            Spelling.suggest(command.group(), node.routes().names()))));
        }
        Invite invite = command.invite().isEmpty() ? null : Invite.parse(command.invite());
        List<Address> peers = invite == null ? List.of() : invite.addresses();
        ConfigCheck.checkForeign(peers, node.catalog());
        Optional<HostPort> listen = listen(invite == null);
        if (invite != null) {
            new SecretFiles(node.platform().home()).adopt(name, invite, node.config(), editor.changes);
        }
        List<String> warnings = editor.edit(file -> ConnectionEdits.add(insert(file, listen), name, peers));
        if (invite == null) {
            request.reply(new Reply.Done(warnings));
            return;
        }
        JoinAttempt.attempt(node.clusters().get(name), peers, loss -> {
            if (loss.isPresent() && loss.get().refused()) {
                request.fail(rollBack(JoinAttempt.refusal(loss.get())));
            } else {
                loss.ifPresent(failure -> warnings.add(JoinAttempt.warning(failure)));
                request.reply(new Reply.Done(warnings));
            }
        });
    }

    /**
     * The address on which the new cluster listens. A founder must be reachable, so by default it takes a free port on
     * the host of one of the node's TCP listeners.
     */
    private Optional<HostPort> listen(boolean founding) throws IOException {
        if (!command.listen().isEmpty()) {
            HostPort wanted = HostPort.parse(command.listen());
            return Optional.of(wanted.port() == 0 ? HomeSetup.freePort(wanted.host(), 0) : wanted);
        } else if (!founding) {
            return Optional.empty();
        }
        ConnectionConfig existing = node.config().clusters().stream()
                .flatMap(cluster -> cluster.connections().stream())
                .filter(connection -> ConnectionEdits.listens(connection)
                        && connection.address().protocol().equals(Address.TCP))
                .findFirst()
                .orElseThrow(() -> Failure.INVALID.because(
                        "this node listens nowhere, so nobody could join the new cluster", "add --listen HOST:PORT"));
        return Optional.of(HomeSetup.freePort(HostPort.parse(existing.peerId()).host(), 0));
    }

    private Optional<Element> group(ConfigFile file) {
        return named(file.root(), "ClusterGroup", command.group().isEmpty() ? name : command.group());
    }

    private static Optional<Element> named(Element parent, String kind, String wanted) {
        return parent.all(kind).stream()
                .filter(element -> element.attribute("name", "").strip().equals(wanted))
                .findFirst();
    }

    private ConfigFile insert(ConfigFile before, Optional<HostPort> listen) throws AnetException {
        String quoted = ConfigFile.quote(name);
        ConfigFile file = before.add(
                before.root(),
                "<Cluster name=" + quoted
                        + ">\n  <HandshakeProtocol module=\"mesh\" minConnections=\"4\" maxConnections=\"32\"/>\n</Cluster>");
        String reference = "<ClusterRef name=" + quoted + "/>";
        file = command.group().isEmpty()
                ? file.add(
                        file.root(),
                        "<ClusterGroup name=" + quoted + " module=\"bridge\">\n  " + reference + "\n</ClusterGroup>")
                : file.add(
                        group(file)
                                .orElseThrow(() ->
                                        Failure.REFUSED.because("group '" + command.group() + "' is not in anet.xml")),
                        reference);
        return listen.isEmpty()
                ? file
                : file.add(
                        NodeConfig.of(file).cluster(name).handshake().element(),
                        ConnectionConfig.xml(
                                new Address(Address.TCP, listen.get().toString()), List.of(ConnectionEdits.LISTEN)));
    }

    private AnetException rollBack(AnetException refusal) {
        try {
            editor.edit(before -> {
                Optional<Element> entry = group(before)
                        .flatMap(group ->
                                command.group().isEmpty() ? Optional.of(group) : named(group, "ClusterRef", name));
                ConfigFile file = entry.isEmpty() ? before : before.remove(entry.get());
                Optional<Element> cluster = named(file.root(), "Cluster", name);
                return cluster.isEmpty() ? file : file.remove(cluster.get());
            });
            editor.changes.undo(node.platform().home().secret(name));
            editor.changes.undo(new LockFiles(node.platform().home(), name).requestFile());
            return refusal;
        } catch (IOException e) {
            return AnetException.of(e).about("the peer refused, and the cluster cannot be removed again");
        }
    }
}
