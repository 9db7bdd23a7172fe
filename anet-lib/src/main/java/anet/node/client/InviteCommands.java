package anet.node.client;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.base.SavedText;
import anet.core.call.CallArguments;
import anet.core.call.KnownMember;
import anet.crypto.Invite;
import anet.crypto.InviteTicket;
import anet.crypto.SigningKey;
import anet.node.host.Platform;
import anet.node.lock.Administrator;
import anet.node.lock.Invitations;
import anet.node.lock.LockLog;
import anet.node.lock.Statement;
import anet.node.peer.Cluster;
import anet.packet.Address;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** Answers a client's commands that make, list and revoke the invites of one cluster. */
final class InviteCommands {
    private static final Duration DEFAULT_LIFETIME = Duration.ofDays(1);
    private static final Duration MAX_LIFETIME = Duration.ofDays(3650);
    private static final int MAX_NEIGHBOURS = 3;

    private final LockAccess access;
    private final Cluster cluster;
    private final Platform platform;

    InviteCommands(ConfigEditor editor, String clusterName) throws AnetException {
        this.access = new LockAccess(editor, clusterName);
        this.cluster = access.cluster;
        this.platform = editor.node.platform();
    }

    /** A locked cluster has only one-time invites. */
    String invite() throws IOException {
        return access.isLocked()
                ? inviteOnce(new CallArguments(new Json()))
                : new Invite(cluster.secret(), addresses(List.of())).reveal();
    }

    /** It names some neighbours too, so that it works while this node is off. */
    String inviteOnce(CallArguments arguments) throws IOException {
        Administrator administrator = access.administrator();
        int uses = (int) arguments.number("uses", 1, Integer.MAX_VALUE);
        long lifetimeMillis = arguments.number("expireMillis", DEFAULT_LIFETIME.toMillis(), MAX_LIFETIME.toMillis());
        String name = arguments.json().text("name");
        if (uses == 0 || uses > Statement.Invitation.MAX_USES || lifetimeMillis == 0) {
            throw Failure.INVALID.because(
                    "an invite has 1 to " + Statement.Invitation.MAX_USES + " uses, and a lifetime above 0");
        } else if (uses > 1 && !name.isEmpty()) {
            throw Failure.INVALID.because("an invite with a name admits only one node");
        }
        List<Address> addresses =
                addresses(requireNonNull(cluster.handshake()).module.neighbourAddresses());
        SigningKey key = SigningKey.generate(platform.random());
        access.commit(administrator.invite(new Statement.Invitation(
                key.verifyingKey().nodeId(), uses, platform.wallMillis() + lifetimeMillis, name)));
        return new Invite(
                        cluster.secret(),
                        addresses,
                        new InviteTicket(access.log().id(), key))
                .reveal();
    }

    private List<Address> addresses(List<Address> neighbours) throws AnetException {
        // A node that only dials out puts its configured peers' addresses in the invite.
        List<Address> own = cluster.ownAddresses().isEmpty() ? cluster.shareablePeers() : cluster.ownAddresses();
        if (own.isEmpty()) {
            throw Failure.REFUSED.because(
                    "this node neither listens nor has a configured peer, so an invite would lead nowhere",
                    "start it with --listen HOST:PORT");
        }
        boolean local = own.stream().allMatch(Address::isLoopback);
        return Stream.concat(
                        own.stream(),
                        neighbours.stream()
                                .filter(address -> local || !address.isLoopback())
                                .limit(MAX_NEIGHBOURS))
                .distinct()
                .limit(Address.MAX_PER_NODE)
                .toList();
    }

    Json list() throws AnetException {
        LockLog log = access.log();
        return new Json()
                .put(
                        "invites",
                        log.invitations.all().stream()
                                .map(use -> new Json()
                                        .put("id", use.terms().key())
                                        .put("state", use.state(platform.wallMillis()))
                                        .put(
                                                "name",
                                                use.terms().name().isEmpty()
                                                        ? null
                                                        : use.terms().name())
                                        .put("uses", use.terms().uses())
                                        .put(
                                                "expires",
                                                Instant.ofEpochSecond(
                                                        use.terms().expiresMillis() / 1000))
                                        .put("by", access.identify(log, use.entry().author))
                                        .put(
                                                "admitted",
                                                use.admitted().keySet().stream()
                                                        .map(node -> access.identify(log, node))
                                                        .toList()))
                                .toList());
    }

    /** @param given the invite itself, the start of its id, or the name that it gives */
    void revoke(String given) throws IOException {
        Administrator administrator = access.administrator();
        InviteTicket ticket = Invite.resembles(given) ? Invite.parse(given).ticket() : null;
        String text = ticket == null
                ? KnownMember.fold(SavedText.trim(given))
                : ticket.key().verifyingKey().nodeId().hex();
        List<Invitations.Use> matches = access.log().invitations.all().stream()
                .filter(use -> (text.length() >= 4 && use.terms().key().hex().startsWith(text))
                        || (!text.isEmpty()
                                && use.hasRoom()
                                && KnownMember.fold(use.terms().name()).equals(text)))
                .toList();
        if (matches.size() != 1) {
            throw (matches.isEmpty() ? Failure.NOT_FOUND : Failure.INVALID)
                    .because(
                            matches.isEmpty() ? "there is no such invite" : "that fits " + matches.size() + " invites",
                            "'anetctl invite list' shows their ids");
        } else if (!matches.get(0).revoked()) {
            access.commit(administrator.revoke(matches.get(0)));
        }
    }
}
