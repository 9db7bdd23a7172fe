package anet.ctl.record;

import anet.base.Failure;
import anet.base.Json;
import anet.ctl.command.ServiceAction;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Option;

/**
 * The base class of the commands that take a primary key. It adds {@code --bound}, which puts the id of the cluster's lock
 * in that key. A signature covers the key, so the record then cannot stand for one of another cluster.
 */
abstract class KeyedAction extends ServiceAction {
    private static final int ID_DIGITS = 32;

    @Option(
            names = "--bound",
            description =
                    "Mean the record or folder that is bound to this locked cluster. Publisher and readers must all give it.")
    private boolean bound;

    private String suffix = "";

    @Override
    protected final void connected(AnetClient client) throws IOException {
        if (!bound) {
            return;
        }
        Json status = client.nodeStatus().json();
        List<String> clusters = status.list("groups", Json.class).stream()
                .filter(one -> group().isEmpty() || one.text("name").equals(group()))
                .findFirst()
                .orElseThrow(() -> Failure.NOT_FOUND.because("there is no cluster group '" + group() + "'"))
                .list("clusters", String.class);
        List<String> locks = status.list("clusters", Json.class).stream()
                .filter(cluster -> clusters.contains(cluster.text("name")))
                .map(cluster -> cluster.text("lock"))
                .toList();
        if (locks.size() != 1) {
            throw Failure.INVALID.because("--bound needs a group of one cluster", "name one with -g");
        } else if (locks.get(0).isEmpty()) {
            throw Failure.REFUSED.because(
                    "--bound needs a locked cluster, since no other has a lasting id",
                    "'anetctl cluster lock' locks it");
        }
        suffix = "@" + locks.get(0).substring(0, ID_DIGITS);
    }

    /** The primary key as it is stored. */
    final String bound(String primary) {
        return primary.isEmpty() ? primary : primary + suffix;
    }

    final boolean isBound() {
        return bound;
    }
}
