package anet.node.client;

import anet.base.AnetException;
import anet.command.Reply;
import anet.config.ClusterConfig;
import anet.config.ConfigFile;
import anet.config.Element;
import anet.config.ModuleConfig;
import anet.config.NodeConfig;
import anet.config.ShellWords;
import anet.module.Request;
import anet.node.home.ConnectionEdits;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Carries out a client's command to leave a cluster. It tells the members, and then removes the cluster and what refers
 * to it from the configuration. The secret and the records stay in the home.
 */
final class LeaveClusterCommand {
    private static final String UPLOAD_LIMIT = "--cluster-upload";

    private final ConfigEditor editor;
    private final NodeControl node;
    private final String name;

    /** A node is always in a cluster, so its only one is replaced by a new one of this name. Else it is empty. */
    private String successor = "";

    LeaveClusterCommand(ConfigEditor editor, ClusterConfig cluster) {
        this.editor = editor;
        this.node = editor.node;
        this.name = cluster.name();
    }

    void leave(Request request) throws AnetException {
        editor.requireWritable(node.config().file().root());
        editor.requireWritable(node.config().cluster(name).handshake().element());
        editor.requireSaving("leave a cluster, which cannot be temporary");
        for (int number = 2; node.config().clusters().size() == 1 && successor.isEmpty(); number++) {
            successor = Files.exists(node.platform().home().secret("main" + number)) ? "" : "main" + number;
        }
        editor.check(this::edit);
        node.members()
                .ifPresentOrElse(
                        members -> members.announceLeaving(name, heard -> finish(request, heard)),
                        () -> finish(request, false));
    }

    private void finish(Request request, boolean heard) {
        try {
            List<String> warnings = editor.edit(this::edit);
            if (!heard) {
                warnings.add("the members may not have heard of it, and then list this node as away");
            }
            if (!successor.isEmpty()) {
                warnings.add("that was its only cluster, so this node is now alone in a new one, '" + successor
                        + "'; 'anetctl peers add INVITE' joins another, or returns");
            }
            request.reply(new Reply.Done(warnings));
        } catch (IOException e) {
            request.fail(AnetException.of(e));
        }
    }

    private ConfigFile edit(ConfigFile before) throws AnetException {
        ConfigFile file = withoutUploadLimit(before);
        if (!successor.isEmpty()) {
            file = ConnectionEdits.remove(file, name, connection -> !ConnectionEdits.listens(connection));
        }
        for (Optional<Element> next = nextToChange(file); next.isPresent(); next = nextToChange(file)) {
            file = successor.isEmpty() ? file.remove(next.get()) : file.set(next.get(), "name", successor);
        }
        return file;
    }

    /** The cluster's element or a reference to it. A group that has no other cluster is removed whole. */
    private Optional<Element> nextToChange(ConfigFile file) {
        return file.root()
                .tree()
                .filter(element -> switch (element.name()) {
                    case "Cluster", "ClusterRef" -> isNamed(element);
                    case "ClusterGroup" ->
                        successor.isEmpty() && element.children().stream().allMatch(this::isNamed);
                    default -> false;
                })
                .findFirst();
    }

    private boolean isNamed(Element element) {
        return element.attribute("name", "").strip().equals(name);
    }

    private ConfigFile withoutUploadLimit(ConfigFile file) throws AnetException {
        ModuleConfig meter = NodeConfig.of(file).bandwidth();
        List<String> args = new ArrayList<>();
        for (String word : meter.args()) {
            if (word.startsWith(name + "=")
                    && !args.isEmpty()
                    && args.get(args.size() - 1).equals(UPLOAD_LIMIT)) {
                args.remove(args.size() - 1);
            } else if (!word.startsWith(UPLOAD_LIMIT + "=" + name + "=")) {
                args.add(word);
            }
        }
        return args.equals(meter.args()) ? file : file.set(meter.element(), "args", ShellWords.join(args));
    }
}
