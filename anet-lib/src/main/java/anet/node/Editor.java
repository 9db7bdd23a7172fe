package anet.node;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.Access;
import anet.config.ClusterConfig;
import anet.config.ConfigFile;
import anet.config.ConnectionConfig;
import anet.config.Element;
import anet.config.NodeConfig;
import anet.module.ClientConnection;
import anet.module.ConnectionProtocol;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** One client's changes to the running configuration and to anet.xml. Each is made whole or not at all. */
final class Editor {
    @FunctionalInterface
    interface Edit {
        ConfigFile apply(ConfigFile file) throws AnetException;
    }

    final Node node;
    final boolean maySave;
    private final boolean owner;
    final FileChanges changes = new FileChanges();

    Editor(Node node, ClientConnection.Trust trust) {
        this.node = node;
        this.maySave = trust.maySave();
        this.owner = trust.owner();
    }

    /** Saves the change where that is allowed. Returns any warnings. */
    List<String> edit(Edit edit) throws IOException {
        edit(edit, maySave);
        return new ArrayList<>(
                maySave
                        ? List.of()
                        : List.of("the change lasts until the daemon restarts, as anet.xml has no --allow-save"));
    }

    /** The file is edited as it is on disk, so that the operator's own changes stay and temporary ones stay out. */
    void edit(Edit edit, boolean save) throws IOException {
        try {
            NodeConfig live = checkedLive(edit);
            if (save) {
                Path path = node.platform.home().config();
                changes.write(path, checked(edit, ConfigFile.read(path)).file().toBytes());
            }
            node.apply(live);
        } catch (IOException e) {
            changes.undo();
            throw e;
        }
    }

    /** The running configuration has lines of its own, so naming one of the file's would mislead. */
    private NodeConfig checkedLive(Edit edit) throws AnetException {
        ConfigFile live = node.config().file();
        try {
            return checked(edit, live);
        } catch (AnetException e) {
            throw e.failure()
                    .because(
                            e.getMessage()
                                    .replaceFirst(
                                            "^" + Pattern.quote(live.root().source()) + ":\\d+: ", ""),
                            e.hint());
        }
    }

    /** An error quotes the element that it is about, so one about an unreadable element goes to the log instead. */
    private NodeConfig checked(Edit edit, ConfigFile before) throws AnetException {
        try {
            NodeConfig config = NodeConfig.of(edit.apply(before));
            ConfigCheck.check(config, node.catalog);
            if (!owner) {
                checkReach(NodeConfig.of(before), config);
            }
            return config;
        } catch (AnetException e) {
            Element root = before.root();
            Optional<Element> hidden = root.tree()
                    .filter(element -> !Access.of(root, element).read())
                    .filter(element -> e.getMessage().contains(": <" + element.name() + ">: "))
                    .findFirst();
            if (hidden.isEmpty()) {
                throw root.tree().allMatch(element -> Access.of(root, element).read())
                                || !e.getMessage().contains("no cluster named")
                        ? e
                        : e.failure().because(e.getMessage());
            }
            Node.LOG.warn("refused a client's change: {}", e.getMessage());
            throw e.failure()
                    .because(
                            "the change breaks a rule of <" + hidden.get().name() + ">",
                            "clients may not read all of those, so the rule is named in the daemon's log");
        }
    }

    /** A gateway's client must not get at the machine, nor at more rights. */
    private void checkReach(NodeConfig before, NodeConfig after) throws AnetException {
        if (!before.gateways().equals(after.gateways())) {
            throw Failure.REFUSED.because("a gateway's client may not change a <ClientConnection>");
        }
        List<ConnectionConfig> known = before.clusters().stream()
                .flatMap(cluster -> cluster.connections().stream())
                .toList();
        for (ClusterConfig cluster : after.clusters()) {
            for (ConnectionConfig connection : cluster.connections()) {
                if (!known.contains(connection)
                        && node.catalog
                                .create(ConnectionProtocol.class, connection.transport())
                                .runsPrograms()) {
                    throw Failure.REFUSED.because("a gateway's client may not add or change an "
                            + connection.transport().module() + " link, which runs a program");
                }
            }
        }
    }

    Access access(Element element) {
        return Access.of(node.config().file().root(), element);
    }

    void requireWritable(Element element) throws AnetException {
        access(element).requireWrite("<" + element.name() + ">");
    }

    void requireSaving(String what) throws AnetException {
        if (!maySave) {
            throw Failure.REFUSED.because(
                    "clients may not " + what, "the operator allows it with --allow-save on the <ClientConnection>");
        }
    }
}
