package anet.node;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.command.Reply;
import anet.config.Access;
import anet.config.ClusterConfig;
import anet.config.ConfigFile;
import anet.config.Element;
import anet.config.NodeConfig;
import anet.crypto.Invite;
import anet.module.ConnectionProtocol;
import anet.module.Request;
import anet.packet.Address;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Invites, and adding and removing peers. A change goes to the running node and, where that is allowed, to anet.xml. */
final class PeerCommands {
    @FunctionalInterface
    private interface Edit {
        ConfigFile apply(ConfigFile file) throws AnetException;
    }

    private final Node node;
    private final boolean maySave;
    private final FileChanges changes = new FileChanges();

    PeerCommands(Node node, boolean maySave) {
        this.node = node;
        this.maySave = maySave;
    }

    String invite(String clusterName) throws AnetException {
        ClusterConfig config = node.config().cluster(clusterName);
        if (!access(config.handshake().element()).read()) {
            throw Failure.REFUSED.because(
                    "clients may not read cluster '" + config.name() + "'", "see its access attribute in anet.xml");
        }
        Cluster cluster = node.cluster(config.name());
        // A node that only dials out sends the newcomer where it goes itself.
        List<Address> addresses = cluster.ownAddresses().isEmpty() ? cluster.configuredPeers() : cluster.ownAddresses();
        if (addresses.isEmpty()) {
            throw Failure.REFUSED.because(
                    "this node neither listens nor has a configured peer, so an invite would lead nowhere",
                    "start it with --listen HOST:PORT");
        }
        return new Invite(cluster.secret(), addresses).reveal();
    }

    void add(String clusterName, String peer, Request request) throws IOException {
        ClusterConfig config = node.config().cluster(clusterName);
        String name = config.name();
        requireWritable(config.handshake().element());
        Invite invite = Invite.resembles(peer) ? Invite.parse(peer) : null;
        List<Address> addresses = invite == null ? List.of(Address.parse(SavedText.trim(peer))) : invite.addresses();
        for (Address address : addresses) {
            node.catalog
                    .create(ConnectionProtocol.class, address.protocol(), List.of())
                    .checkAddress(address.location());
        }
        boolean moving =
                invite != null && !invite.secret().equals(node.cluster(name).secret());
        if (moving && !maySave) {
            throw Failure.REFUSED.because(
                    "the invite is for another cluster, and clients may not save changes", "start anetd with --join");
        }
        if (invite != null) {
            new Secrets(node.platform.home()).adopt(name, invite.secret(), changes);
        }
        List<Address> before = node.cluster(name).configuredPeers();
        List<String> warnings = edit(file -> PeerEdits.add(
                moving ? PeerEdits.remove(file, name, connection -> !PeerEdits.listens(connection)) : file,
                name,
                addresses));
        Joining.attempt(node.cluster(name), addresses, loss -> {
            if (loss.isPresent() && loss.get().refused()) {
                request.fail(takeBack(
                                name,
                                addresses.stream()
                                        .filter(address -> !before.contains(address))
                                        .toList(),
                                moving)
                        .orElse(Joining.refusal(loss.get())));
            } else {
                loss.ifPresent(failure -> warnings.add(Joining.warning(failure)));
                request.reply(new Reply.Done(warnings));
            }
        });
    }

    /** Returns the error if that fails too. */
    private Optional<AnetException> takeBack(String cluster, List<Address> added, boolean moved) {
        try {
            if (moved) {
                changes.undo();
                node.apply(NodeConfig.of(ConfigFile.read(node.platform.home().config())));
            } else {
                // Not by putting the old file back: another client may have changed it since.
                edit(file -> PeerEdits.remove(
                        file,
                        cluster,
                        connection -> !PeerEdits.listens(connection) && added.contains(connection.address())));
            }
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(AnetException.of(e).about("the peer refused, and cannot be removed again"));
        }
    }

    Reply remove(String peer) throws IOException {
        List<String> warnings = new ArrayList<>();
        boolean found = false;
        for (ClusterConfig config : node.config().clusters()) {
            requireWritable(config.handshake().element());
        }
        if (maySave) {
            // Before any link ends: a file that cannot be edited must leave everything as it is.
            NodeConfig.of(ConfigFile.read(node.platform.home().config()));
        }
        for (Cluster cluster : node.clusters.all()) {
            Optional<List<Address>> configured =
                    requireNonNull(cluster.handshake()).module.remove(SavedText.trim(peer));
            found |= configured.isPresent();
            if (configured.isPresent() && !configured.get().isEmpty()) {
                warnings.addAll(edit(file -> PeerEdits.remove(
                        file,
                        cluster.name,
                        connection -> !PeerEdits.listens(connection)
                                && configured.get().contains(connection.address()))));
            }
        }
        if (!found) {
            throw Failure.NOT_FOUND.because(
                    "there is no peer '" + peer + "'",
                    "'anetctl peers' lists them; give a node id, its start, or an address");
        }
        return new Reply.Done(warnings);
    }

    /** The file is edited as it is on disk, so that the operator's own changes to it stay. Returns any warnings. */
    private List<String> edit(Edit edit) throws IOException {
        try {
            Path path = node.platform.home().config();
            NodeConfig live = NodeConfig.of(edit.apply(node.config().file()));
            if (maySave) {
                changes.write(path, edit.apply(ConfigFile.read(path)).toBytes());
            }
            node.apply(live);
        } catch (IOException e) {
            changes.undo();
            throw e;
        }
        return new ArrayList<>(
                maySave
                        ? List.of()
                        : List.of("the change lasts until the daemon restarts, as anet.xml has no --allow-save"));
    }

    private Access access(Element element) {
        return Access.of(node.config().file().root(), element);
    }

    private void requireWritable(Element element) throws AnetException {
        if (!access(element).write()) {
            throw Failure.REFUSED.because(
                    "clients may not change <" + element.name() + ">", "see the access attributes in anet.xml");
        }
    }
}
