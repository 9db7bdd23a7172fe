package anet.node.client;

import anet.command.ConfigCommand;
import anet.command.Reply;
import anet.config.ClusterConfig;
import anet.config.ConfigEdit;
import anet.config.ConfigView;
import anet.config.Element;
import anet.module.Request;
import anet.node.home.ConnectionEdits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Answers a client's commands that read or change the configuration, add or leave a cluster, or rotate a cluster's secret. */
final class ConfigCommands {
    private final ConfigEditor editor;
    private final NodeControl node;

    ConfigCommands(ConfigEditor editor) {
        this.editor = editor;
        this.node = editor.node;
    }

    void run(ConfigCommand command, Request request) throws IOException {
        if (command instanceof ConfigCommand.Get get) {
            request.reply(new Reply.Text(String.join("\n", view(false).get(get.xpath(), get.json()))));
        } else if (command instanceof ConfigCommand.Change change) {
            change(change);
            request.reply(Reply.DONE);
        } else if (command instanceof ConfigCommand.AddCluster add) {
            new AddClusterCommand(editor, add).add(request);
        } else if (command instanceof ConfigCommand.LeaveCluster leave) {
            new LeaveClusterCommand(editor, node.config().cluster(leave.cluster())).leave(request);
        } else if (command instanceof ConfigCommand.Rotate rotate) {
            ClusterConfig config = node.config().cluster(rotate.cluster());
            editor.requireWritable(config.handshake().element());
            editor.requireSaving("rotate a secret, which cannot be temporary");
            if (node.clusters().get(config.name()).admission().lock.isInForce()) {
                new LockCommands(editor, config.name()).expel(rotate.without(), true);
                request.reply(Reply.DONE);
                return;
            }
            List<String> unwanted = new ArrayList<>();
            for (String given : rotate.without()) {
                unwanted.add(node.resolveNode(List.of(config.name()), given));
            }
            node.clusters().get(config.name()).admission().rotate(unwanted, rotate.graceMillis());
            request.reply(Reply.DONE);
        }
    }

    private ConfigView view(boolean forWriting) {
        return new ConfigView(node.config().file().root(), new RuntimeAttributes(node), forWriting);
    }

    private void change(ConfigCommand.Change change) throws IOException {
        Element root = node.config().file().root();
        ConfigEdit edit =
                switch (change.edit()) {
                    case SET -> ConfigEdit.set(root, view(true), change.xpath(), change.value());
                    case ADD -> ConfigEdit.add(root, view(true), change.xpath(), change.value());
                    case REMOVE -> ConfigEdit.remove(root, view(true), change.xpath());
                };
        if (change.save()) {
            editor.requireSaving("save changes");
        } else if (edit.subject().equals("ClientConnection")) {
            editor.requireSaving("change a <ClientConnection>, by which they could allow themselves to save");
        }
        Map<String, String> ports = new HashMap<>();
        editor.edit(
                file -> change.save() ? ConnectionEdits.pickPorts(file, edit.applyTo(file), ports) : edit.applyTo(file),
                change.save());
    }
}
