package anet.node.home;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.config.Home;
import anet.crypto.InviteTicket;
import anet.crypto.SigningKey;
import anet.node.lock.Administrator;
import anet.node.lock.LockEntry;
import anet.node.lock.LockLog;
import anet.node.lock.Statement;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Reads and writes the files of one cluster's lock. An entry is one line of Base64. */
public record LockFiles(Home home, String cluster) {
    private Path logFile() {
        return home.secret(cluster).resolveSibling(cluster + ".lock");
    }

    public Path requestFile() {
        return home.secret(cluster).resolveSibling(cluster + ".join");
    }

    public LockLog log() throws IOException {
        List<LockEntry> entries = read(logFile(), "restore the file, or copy it from another member");
        LockLog log = LockLog.NONE.with(entries);
        if (!entries.isEmpty() && !log.isLocked()) {
            throw Failure.INVALID.because(
                    logFile() + ": its first entry is missing", "restore the file, or copy it from another member");
        }
        return log;
    }

    public void save(LockLog log, UndoableWrites changes) throws IOException {
        changes.write(logFile(), text(log.entries()));
        if (request()
                .filter(entry -> entry.statement instanceof Statement.Join join && log.isMember(join.node()))
                .isPresent()) {
            changes.delete(requestFile());
        }
    }

    public Optional<LockEntry> request() throws IOException {
        return read(requestFile(), "delete the file, and give the invite again").stream()
                .findFirst();
    }

    /** Saves this node's use of a one-time invite, and returns whether that is new. The invite's key is not kept. */
    boolean useInvite(InviteTicket ticket, String name, UndoableWrites changes) throws IOException {
        NodeId self = new SecretFiles(home).nodeKey().verifyingKey().nodeId();
        LockLog log = log();
        if (log.isLocked() && !log.id().equals(ticket.lock())) {
            throw Failure.REFUSED.because(
                    "the invite is for another lock than that of this node's cluster '" + cluster + "'",
                    "to follow that one, stop the node and delete " + logFile());
        }
        Statement.Join join = new Statement.Join(self, name);
        if (log.isMember(self)
                || request()
                        .filter(saved -> saved.statement.equals(join)
                                && saved.author.equals(
                                        ticket.key().verifyingKey().nodeId()))
                        .isPresent()) {
            return false;
        }
        changes.write(
                requestFile(),
                text(List.of(LockEntry.sign(ticket.key(), ticket.lock(), System.currentTimeMillis(), join))));
        return true;
    }

    /** For a name that is about to stand for another cluster. */
    void clear(UndoableWrites changes) throws IOException {
        changes.delete(logFile());
        changes.delete(requestFile());
    }

    public Path keepRecoveryKey(SigningKey key, UndoableWrites changes) throws IOException {
        Path file = home.recoveryKey(cluster);
        if (Files.exists(file)) {
            changes.write(Path.of(file + ".old"), Files.readAllBytes(file));
        }
        changes.write(file, (key.reveal() + "\n").getBytes(US_ASCII));
        return file;
    }

    /** Locks a cluster whose only member is this node. Returns the recovery key's file; empty if it was locked already. */
    Optional<Path> lockNewCluster(String name, UndoableWrites changes) throws IOException {
        SecretFiles secrets = new SecretFiles(home);
        if (log().isLocked()) {
            return Optional.empty();
        } else if (secrets.hasLinked(cluster) || request().isPresent()) {
            throw Failure.REFUSED.because(
                    "--lock is for a new cluster, and '" + cluster + "' has other members",
                    "start without it, and run 'anetctl cluster lock'");
        }
        SigningKey recovery = SigningKey.generate(new SecureRandom());
        Path file = keepRecoveryKey(recovery, changes);
        SigningKey key = secrets.nodeKey();
        save(
                Administrator.lock(
                        key,
                        recovery.verifyingKey(),
                        Map.of(key.verifyingKey().nodeId(), name),
                        secrets.cluster(cluster),
                        System.currentTimeMillis()),
                changes);
        return Optional.of(file);
    }

    /** What the operator is told once a recovery key has been written. */
    public static String recoveryAdvice(Path file) {
        return "move the recovery key " + file + " off this machine; it makes any member the administrator";
    }

    private static byte[] text(Collection<LockEntry> entries) {
        return entries.stream()
                .map(entry -> Base64.getEncoder()
                                .encodeToString(entry.write(new ByteWriter()).toBytes()) + "\n")
                .collect(Collectors.joining())
                .getBytes(US_ASCII);
    }

    private static List<LockEntry> read(Path file, String remedy) throws AnetException {
        List<LockEntry> entries = new ArrayList<>();
        for (String line :
                Files.exists(file) ? SavedText.read(file, 2 * LockLog.MAX_BYTES).entries() : List.<String>of()) {
            try {
                entries.addAll(
                        LockEntry.readAll(new ByteReader(Base64.getDecoder().decode(line))));
            } catch (IllegalArgumentException | MalformedException e) {
                throw Failure.INVALID.because(file + ": entry " + (entries.size() + 1) + " is damaged", remedy);
            }
        }
        if (entries.isEmpty() && Files.exists(file)) {
            throw Failure.INVALID.because(file + " is empty", remedy);
        }
        return entries;
    }
}
