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

/**
 * Applies one client's edits to the running configuration and to anet.xml, within that client's rights. Each edit is
 * applied completely or not at all.
 */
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

    /**
     * Applies the edit to the running configuration and, if {@code save}, separately to anet.xml as it is on disk. The
     * file thus keeps the operator's own changes, and gains no temporary ones.
     */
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

    /** Throws if {@link #edit(Edit)} would refuse the edit. */
    void check(Edit edit) throws AnetException {
        checked(edit, node.config().file(), true);
        if (maySave) {
            checked(edit, ConfigFile.read(node.platform().home().config()), false);
        }
    }

    /** @param live whether {@code before} is the running configuration, whose line numbers are not those of the file */
    private CheckedConfig checked(Edit edit, ConfigFile before, boolean live) throws AnetException {
        try {
            CheckedConfig checked = ConfigCheck.check(NodeConfig.of(edit.apply(before)), node.catalog());
            if (!owner) {
                checkNoEscalation(NodeConfig.of(before), checked.config());
            }
            return checked;
        } catch (AnetException e) {
            throw ConfigError.behind(e)
                    .map(cause -> forClient(e, cause, before.root(), live))
                    .orElse(e);
        }
    }

    /** Removes from an error what the client may not read. An error about an unreadable element is logged instead. */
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

    /** Refuses changes by which a client that is not the node's owner could run programs or gain more rights. */
    private void checkNoEscalation(NodeConfig before, NodeConfig after) throws AnetException {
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
