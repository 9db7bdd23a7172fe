package anet.node.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Call;
import anet.command.Reply;
import anet.core.call.CallArguments;
import anet.core.call.Certification;
import anet.core.call.KnownMember;
import anet.core.call.MemberDirectory;
import anet.crypto.ClusterSecret;
import anet.crypto.SigningKey;
import anet.module.Request;
import anet.node.home.LockFiles;
import anet.node.host.Platform;
import anet.node.lock.Administrator;
import anet.node.lock.LockLog;
import anet.node.peer.Cluster;
import anet.packet.NodeId;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Answers a client's calls that lock a cluster, and that change a locked cluster's members and administrators. */
final class LockCommands {
    private static final Set<String> CALLS = Set.of(
            "lock.create",
            "lock.invite",
            "lock.invites",
            "lock.revoke",
            "lock.expel",
            "lock.rename",
            "lock.admins",
            "lock.grant",
            "lock.demote",
            "lock.recover");

    private final NodeControl node;
    private final Platform platform;
    private final LockAccess access;

    LockCommands(ConfigEditor editor, String cluster) throws AnetException {
        this.node = editor.node;
        this.platform = node.platform();
        this.access = new LockAccess(editor, cluster);
    }

    /** Returns whether the call is about a lock. */
    static boolean run(ConfigEditor editor, Call call, Request request) throws IOException {
        if (!CALLS.contains(call.name())) {
            return false;
        }
        Json given = call.argument();
        LockCommands commands = new LockCommands(editor, given.text("cluster"));
        InviteCommands invites = new InviteCommands(editor, given.text("cluster"));
        Json result = new Json();
        switch (call.name()) {
            case "lock.create" -> {
                commands.lockWhenMembersAreKnown(given.list("without", String.class), request);
                return true;
            }
            case "lock.invite" -> result.put("invite", invites.inviteOnce(new CallArguments(given)));
            case "lock.invites" -> result = invites.list();
            case "lock.revoke" -> invites.revoke(given.text("invite"));
            case "lock.expel" -> commands.expel(given.list("nodes", String.class), false);
            case "lock.rename" -> commands.rename(given.text("node"), given.text("name"));
            case "lock.admins" -> result = commands.administrators();
            case "lock.grant" -> commands.grant(given.text("node"));
            case "lock.demote" -> commands.demote(given.text("node"));
            default -> commands.recover(SigningKey.parse(given.text("key")), given.list("expel", String.class));
        }
        request.reply(new Reply.Text(result.toString()));
        return true;
    }

    private void lockWhenMembersAreKnown(List<String> without, Request request) {
        try {
            access.requireWritable();
            MemberDirectory directory = node.members()
                    .orElseThrow(() -> Failure.REFUSED.because(
                            "this node does not know its members without the twdt module",
                            "see <CoreModules> in anet.xml"));
            if (directory.isStarting(List.of(access.cluster.name))) {
                platform.schedule(Duration.ofMillis(100), () -> lockWhenMembersAreKnown(without, request));
            } else {
                request.reply(new Reply.Text(lock(directory, without).toString()));
            }
        } catch (IOException e) {
            request.fail(AnetException.of(e));
        }
    }

    private Json lock(MemberDirectory directory, List<String> without) throws IOException {
        Cluster cluster = access.cluster;
        if (access.isLocked()) {
            throw Failure.REFUSED.because("cluster '" + cluster.name + "' is locked already");
        }
        Set<NodeId> leftOut = new HashSet<>(cluster.admission().membership().expelled());
        for (String given : without) {
            leftOut.add(requireOther(directory
                    .resolve(List.of(cluster.name), given)
                    .orElseThrow(() -> Failure.NOT_FOUND.because(
                            "there is no member '" + given + "'", "'anetctl members' lists them"))));
        }
        List<KnownMember> members = directory.members(cluster.name).values().stream()
                .filter(member -> member.state() != KnownMember.State.LEFT && !leftOut.contains(member.node()))
                .sorted(KnownMember.BY_NAME)
                .toList();
        refuseIfAny(
                members.stream().filter(member -> member.version().isEmpty()),
                "these members are too old to follow a lock, or do not tell their version",
                "upgrade them");
        Map<String, Long> claims = members.stream()
                .collect(Collectors.groupingBy(member -> KnownMember.fold(member.name()), Collectors.counting()));
        refuseIfAny(
                members.stream()
                        .filter(member -> !member.name().isEmpty()
                                && claims.getOrDefault(KnownMember.fold(member.name()), 0L) > 1),
                "these members share a name",
                "rename them");
        Map<NodeId, String> names = new LinkedHashMap<>();
        members.forEach(member -> names.put(member.node(), member.name()));
        SigningKey recovery = SigningKey.generate(platform.random());
        LockLog log = Administrator.lock(
                platform.nodeKey(), recovery.verifyingKey(), names, cluster.secret(), platform.wallMillis());
        Path file = platform.keepRecoveryKey(cluster.name, recovery);
        cluster.admission().lock.commit(log);
        return new Json()
                .put(
                        "members",
                        members.stream()
                                .map(member ->
                                        access.identify(log, member.node()).put("state", member.state()))
                                .toList())
                .put("advice", LockFiles.recoveryAdvice(file));
    }

    private static void refuseIfAny(Stream<KnownMember> members, String problem, String remedy) throws AnetException {
        List<KnownMember> found = members.toList();
        if (!found.isEmpty()) {
            throw Failure.REFUSED.because(
                    problem + ": "
                            + found.stream()
                                    .limit(20)
                                    .map(KnownMember::toString)
                                    .collect(Collectors.joining(", ")),
                    remedy + ", or leave each out with --without NODE");
        }
    }

    private NodeId requireOther(NodeId other) throws AnetException {
        if (other.equals(platform.self())) {
            throw Failure.INVALID.because(other.brief() + " is this node itself", "run this on a node that stays");
        }
        return other;
    }

    void expel(List<String> nodes, boolean rotates) throws IOException {
        Administrator administrator = access.administrator();
        for (NodeId other : resolveOthers(nodes)) {
            if (!access.log().exclusionOf(other).equals(Certification.EXPELLED)) {
                administrator.remove(other, true);
            }
        }
        access.commit(rotates ? administrator.rotate(ClusterSecret.generate(platform.random())) : administrator);
    }

    private Set<NodeId> resolveOthers(List<String> nodes) throws AnetException {
        Set<NodeId> others = new TreeSet<>();
        for (String given : nodes) {
            others.add(requireOther(access.resolve(given)));
        }
        return others;
    }

    private void rename(String given, String name) throws IOException {
        access.commit(access.administrator().rename(access.resolveMember(given), name));
    }

    private Json administrators() throws AnetException {
        LockLog log = access.log();
        return new Json()
                .put(
                        "admins",
                        log.administrators().stream()
                                .map(admin -> access.identify(log, admin))
                                .toList());
    }

    private void grant(String given) throws IOException {
        Administrator administrator = access.administrator();
        NodeId member = access.resolveMember(given);
        if (!access.log().administrators().contains(member)) {
            access.commit(administrator.grant(member));
        }
    }

    private void demote(String given) throws IOException {
        Administrator administrator = access.administrator();
        NodeId member = access.resolve(given);
        Set<NodeId> administrators = access.log().administrators();
        if (!administrators.contains(member)) {
            throw Failure.NOT_FOUND.because(
                    "'" + given + "' is not an administrator", "'anetctl cluster admin list' shows them");
        } else if (administrators.size() == 1) {
            throw Failure.REFUSED.because("that is the only administrator", "add another first");
        }
        access.commit(administrator.remove(member, false));
    }

    private void recover(SigningKey key, List<String> unwanted) throws IOException {
        access.requireWritable();
        LockLog log = access.log();
        Administrator recovery = Administrator.recovering(log, key, platform.wallMillis());
        if (!log.isMember(platform.self())) {
            throw Failure.REFUSED.because("this node is no member", "run it on one that is");
        }
        access.commit(recovery.takeOver(platform.self(), resolveOthers(unwanted)));
    }
}
