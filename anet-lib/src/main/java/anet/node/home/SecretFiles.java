package anet.node.home;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.base.file.PrivateFiles;
import anet.config.ClusterConfig;
import anet.config.Home;
import anet.config.NodeConfig;
import anet.crypto.ClusterSecret;
import anet.crypto.Invite;
import anet.crypto.InviteTicket;
import anet.crypto.SigningKey;
import anet.node.lock.LockLog;
import anet.node.membership.Membership;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes a home's secrets: the node key and each cluster's secret, each one line in a file of mode 0600. It
 * also keeps each cluster's saved {@link Membership}, and the file that shows that the cluster has had a link.
 */
public record SecretFiles(Home home) {
    public SigningKey nodeKey() throws IOException {
        if (!Files.exists(home.nodeKey())) {
            PrivateFiles.create(
                    home.nodeKey(), line(SigningKey.generate(new SecureRandom()).reveal()));
        }
        String text = read(home.nodeKey());
        try {
            return SigningKey.parse(text);
        } catch (AnetException e) {
            throw Failure.INVALID.because(
                    home.nodeKey() + ": " + e.getMessage(), "restore the file, or delete it to give the node a new id");
        }
    }

    /** Reads the cluster's secret. If there is none and the cluster has never had a link, generates one. */
    ClusterSecret cluster(String name) throws IOException {
        Path file = home.secret(name);
        if (!Files.exists(file)) {
            if (hasLinked(name)) {
                throw Failure.INVALID.because(
                        "the secret of cluster '" + name + "' is gone from " + file,
                        "restore the file, or start with --join and a new invite");
            }
            PrivateFiles.create(
                    file, line(ClusterSecret.generate(new SecureRandom()).reveal()));
        }
        String text = read(file);
        try {
            return ClusterSecret.parse(text);
        } catch (AnetException e) {
            throw Failure.INVALID.because(
                    file + ": " + e.getMessage(),
                    "restore the file, or delete it and start with --join and a new invite");
        }
    }

    /**
     * What an invite has changed.
     *
     * @param moved whether its secret replaced another
     * @param asksToJoin whether the node has a new request to join a locked cluster
     */
    public record Adopted(boolean moved, boolean asksToJoin) {}

    /** Saves what the node needs of an invite. */
    public Adopted adopt(String name, Invite invite, NodeConfig config, UndoableWrites changes) throws IOException {
        for (ClusterConfig other : config.clusters()) {
            if (!other.name().equals(name)
                    && Files.exists(home.secret(other.name()))
                    && membership(other.name()).knows(invite.secret())) {
                throw Failure.REFUSED.because(
                        "the invite is for this node's cluster '" + other.name() + "'",
                        "'anetctl peers add --cluster " + other.name() + "' links to that node");
            }
        }
        boolean moved = adopt(name, invite.secret(), invite.ticket(), changes);
        return new Adopted(
                moved,
                invite.ticket() != null
                        && new LockFiles(home, name).useInvite(invite.ticket(), config.name(), changes));
    }

    /**
     * Makes an invite's secret that of the cluster. A node that has had peers is not moved to another cluster, because
     * the move would hand all its records to that cluster.
     */
    private boolean adopt(String name, ClusterSecret secret, @Nullable InviteTicket ticket, UndoableWrites changes)
            throws IOException {
        Path file = home.secret(name);
        boolean replaces = Files.exists(file);
        if (replaces && membership(name).knows(secret)) {
            return false;
        }
        LockFiles lock = new LockFiles(home, name);
        LockLog log = lock.log();
        if (ticket != null && log.isLocked() && log.id().equals(ticket.lock())) {
            // It is the same cluster, whose secret was rotated while this node was away.
            changes.write(file, line(secret.reveal()));
            return false;
        }
        if (replaces && hasLinked(name)) {
            boolean otherLock = ticket != null && log.isLocked();
            throw Failure.REFUSED.because(
                    "the invite is for another cluster than this node's '" + name + "'",
                    "join it under a name that this home has never used, with 'anetctl cluster add'"
                            + (otherLock
                                    ? ""
                                    : "; or, if it is the same cluster with a new secret, stop the node and delete "
                                            + file));
        }
        if (replaces) {
            changes.write(file.resolveSibling(name + ".secret.old"), Files.readAllBytes(file));
        }
        lock.clear(changes);
        changes.write(file, line(secret.reveal()));
        return replaces;
    }

    public Membership membership(String name) throws IOException {
        ClusterSecret secret = cluster(name);
        Path file = members(name);
        if (!Files.exists(file)) {
            return Membership.of(secret);
        }
        List<String> lines = SavedText.read(file).entries();
        try {
            return Membership.parse(secret, lines);
        } catch (AnetException e) {
            throw Failure.INVALID.because(
                    file + ": " + e.getMessage(),
                    "restore the file, or delete it: peers will tell again who was put out");
        }
    }

    /** Saves the secret before the rest of the membership, which peers send again after a crash in between. */
    public void remember(String name, Membership membership) throws IOException {
        new UndoableWrites().write(home.secret(name), line(membership.secret().reveal()));
        PrivateFiles.replace(members(name), membership.toText().getBytes(US_ASCII));
    }

    private Path members(String name) {
        return home.secret(name).resolveSibling(name + ".members");
    }

    boolean hasLinked(String name) {
        return Files.exists(linkedMark(name));
    }

    public void markLinked(String name) throws IOException {
        if (!hasLinked(name)) {
            PrivateFiles.replace(linkedMark(name), new byte[0]);
        }
    }

    private Path linkedMark(String name) {
        return home.secret(name).resolveSibling(name + ".linked");
    }

    private static byte[] line(String text) {
        return (text + "\n").getBytes(US_ASCII);
    }

    private static String read(Path file) throws AnetException {
        return String.join("", SavedText.read(file).entries());
    }
}
