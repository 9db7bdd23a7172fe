package anet.node.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.config.Access;
import anet.config.ClusterConfig;
import anet.config.ConfigError;
import anet.config.ConfigFile;
import anet.config.ConnectionConfig;
import anet.config.Element;
import anet.config.NodeConfig;
import anet.module.ClientConnection;
import anet.module.ConnectionProtocol;
import anet.node.home.CheckedConfig;
import anet.node.home.ConfigCheck;
import anet.node.home.UndoableWrites;
import anet.node.host.HostServices;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One client's changes to the running configuration and to anet.xml. Each is made whole or not at all. */
final class ConfigEditor {
    @FunctionalInterface
    interface Edit {
        ConfigFile apply(ConfigFile file) throws AnetException;
    }

    final NodeControl node;
    final boolean maySave;
    private final boolean owner;
    final UndoableWrites changes = new UndoableWrites();

    ConfigEditor(NodeControl node, ClientConnection.Trust trust) {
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
            CheckedConfig live = checked(edit, node.config().file(), true);
            if (save) {
                Path path = node.platform().home().config();
                changes.write(
                        path,
                        checked(edit, ConfigFile.read(path), false)
                                .config()
                                .file()
                                .toBytes());
            }
            node.apply(live);
        } catch (IOException e) {
            changes.undo();
            throw e;
        }
    }

    /** @param live whether {@code before} is the running configuration, whose line numbers are not those of the file */
    private CheckedConfig checked(Edit edit, ConfigFile before, boolean live) throws AnetException {
        try {
            CheckedConfig checked = ConfigCheck.check(NodeConfig.of(edit.apply(before)), node.catalog());
            if (!owner) {
                checkReach(NodeConfig.of(before), checked.config());
            }
            return checked;
        } catch (AnetException e) {
            throw ConfigError.behind(e)
                    .map(cause -> forClient(e, cause, before.root(), live))
                    .orElse(e);
        }
    }

    /** Takes out of an error what the client may not read. An error about an unreadable element goes to the log instead. */
    private static AnetException forClient(AnetException error, ConfigError cause, Element root, boolean live) {
        List<String> unreadable = root.tree()
                .filter(element -> !Access.of(root, element).read())
                .map(Element::name)
                .toList();
        if (unreadable.contains(cause.elementName())) {
            HostServices.LOG.warn("refused a client's change: {}", error.getMessage());
            return error.failure()
                    .because(
                            "the change breaks a rule of <" + cause.elementName() + ">",
                            "clients may not read all of those, so the rule is named in the daemon's log");
        }
        return error.failure()
                .because(
                        live && cause.source().equals(root.source()) ? cause.text() : error.getMessage(),
                        cause.hintNamesClusters() && !unreadable.isEmpty() ? "" : error.hint());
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
                        && node.catalog()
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
