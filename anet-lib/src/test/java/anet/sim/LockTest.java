package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.Json;
import anet.command.ConfigCommand;
import anet.command.Reply;
import anet.crypto.Invite;
import anet.node.lock.Administrator;
import anet.node.lock.LockLog;
import anet.packet.NodeId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LockTest extends WithLock {
    @Test
    void lockingKeepsEveryLinkAndTheOldSecretAdmitsNobody() {
        List<SimNode> nodes = named(sim.ring(6));
        List<List<String>> before = nodes.stream().map(RotationTest::links).toList();
        assertThat(call(nodes.get(0), "create", new Json()).list("members", Json.class))
                .hasSize(6);
        SimNode finder = settled(
                        List.of(sim.add().dialling(settled(nodes).get(3)).start()))
                .get(0);
        assertThat(nodes.stream().map(RotationTest::links)).isEqualTo(before);
        assertThat(reason(finder)).contains("the cluster is locked", "new invite");
        assertThat(log(finder).isLocked()).isFalse();
        assertThatThrownBy(() -> invite(nodes.get(1), new Json())).hasMessageContaining("not an administrator");
    }

    @Test
    void anInviteAdmitsThroughAnyMemberWhileTheAdministratorIsOffAndSaysWhyNot() throws AnetException {
        List<SimNode> nodes = locked(sim.line(3));
        SimNode admin = nodes.get(0);
        Invite once = invite(admin, new Json().put("name", "web"));
        Invite brief = invite(admin, new Json().put("expireMillis", 1000));
        Invite revoked = invite(admin, new Json());
        call(admin, "revoke", new Json().put("invite", revoked.reveal()));
        settled(nodes);
        admin.stop();
        SimNode web = join(once, nodes.get(2));
        assertThat(members(nodes.get(1)))
                .anyMatch(member -> member.text("name").equals("web")
                        && member.text("state").equals("alive"));
        assertThat(reason(join(once, nodes.get(1)))).contains("used already");
        assertThat(reason(join(brief, web))).contains("expired");
        assertThat(reason(join(revoked, web))).contains("revoked");
    }

    @Test
    void aMemberThatWasAwayAdmitsANewcomerWhateverItsClockSays() throws AnetException {
        List<SimNode> nodes = locked(sim.line(2));
        SimNode away = nodes.get(1);
        away.stop();
        SimNode newcomer = join(invite(nodes.get(0), new Json()), nodes.get(0));
        nodes.get(0).stop();
        away.clockSkewMillis = Duration.ofDays(400).toMillis();
        away.start();
        newcomer.dialling(away).reconfigure();
        settled(nodes);
        assertThat(away.neighbours()).containsExactly(newcomer.id.hex());
    }

    @Test
    void ofTwoUsesAcrossAPartitionOneRemains() throws AnetException {
        List<SimNode> nodes = locked(sim.line(4));
        call(nodes.get(0), "grant", of(nodes.get(3)));
        Invite once = invite(nodes.get(0), new Json());
        settled(nodes);
        sim.network.blocked = (from, to) ->
                nodes.contains(from) && nodes.contains(to) && nodes.indexOf(from) < 2 != nodes.indexOf(to) < 2;
        SimNode first = join(once, nodes.get(1));
        SimNode second = join(once, nodes.get(2));
        assertThat(List.of(first, second)).allMatch(node -> node.neighbours().size() == 1);
        sim.network.heal();
        sim.run(seconds(60));
        assertThat(first.neighbours()).hasSize(1);
        assertThat(second.neighbours()).isEmpty();
        assertThat(nodes)
                .allMatch(node -> members(node).stream()
                        .anyMatch(member -> member.text("node").equals(second.id.hex())
                                && member.text("reason").contains("used by another node")));
    }

    @Test
    void whatAnExpelledAdministratorDoesThroughAnAbsentMemberIsUndone() throws AnetException {
        List<SimNode> nodes = locked(sim.ring(4));
        SimNode thief = nodes.get(2);
        SimNode away = nodes.get(3);
        call(nodes.get(0), "grant", of(thief));
        settled(nodes);
        away.stop();
        expel(nodes.get(0), thief);
        settled(nodes);
        sim.network.partition(nodes.subList(0, 2));
        away.start();
        sim.runUntil(
                "the absent member lets it in",
                seconds(60),
                () -> !away.neighbours().isEmpty());
        Invite forged = invite(thief, new Json());
        settled(nodes);
        SimNode puppet = join(forged, away);
        call(thief, "grant", of(puppet));
        expel(thief, nodes.get(1));
        expel(thief, nodes.get(0));
        nodes.get(1).dialling(away).reconfigure();
        settled(nodes);
        assertThat(log(away).administrators()).contains(puppet.id);

        sim.network.heal();
        sim.runUntil(
                "it hears from another",
                seconds(90),
                () -> away.neighbours().contains(nodes.get(1).id.hex()));
        sim.run(Duration.ofMillis(100));
        assertThat(away.neighbours()).doesNotContain(thief.id.hex(), puppet.id.hex());
        assertThat(log(away).ids()).isEqualTo(log(nodes.get(1)).ids());
        assertThat(log(away).nodes()).doesNotContainKey(puppet.id);
        assertThat(log(away).isMember(nodes.get(1).id)).isTrue();
    }

    @Test
    void ofTwoWhoRemoveEachOtherTheSeniorStaysUnlessTheRecoveryKeySaysOtherwise() {
        List<SimNode> nodes = locked(sim.line(4));
        SimNode senior = nodes.get(0);
        SimNode junior = nodes.get(3);
        call(senior, "grant", of(junior));
        sim.network.partition(settled(nodes).subList(0, 2));
        call(junior, "demote", of(senior));
        call(senior, "demote", of(junior));
        sim.network.heal();
        sim.run(seconds(30));
        assertThat(nodes).allMatch(node -> log(node).administrators().equals(Set.of(senior.id)));

        sim.network.partition(nodes.subList(0, 2));
        assertThatThrownBy(() -> call(junior, "recover", new Json().put("key", junior.key.reveal())))
                .hasMessageContaining("not the recovery key");
        call(junior, "recover", new Json().put("key", senior.recoveryKey.reveal()));
        expel(senior, junior);
        sim.network.heal();
        sim.run(seconds(30));
        assertThat(nodes).allMatch(node -> log(node).administrators().equals(Set.of(junior.id)));
    }

    @Test
    void aRotationReachesAnAbsentMemberWithoutGraceAndEndsOpenInvites() throws AnetException {
        List<SimNode> nodes = locked(sim.line(3));
        Invite open = invite(nodes.get(0), new Json());
        nodes.get(2).stop();
        assertThat(nodes.get(1).client().call(new ConfigCommand.Rotate("", 0, List.of())))
                .isInstanceOf(Reply.Failed.class);
        nodes.get(0).client().call(new ConfigCommand.Rotate("", 0, List.of()));
        settled(nodes).get(2).start();
        assertThat(reason(join(open, nodes.get(1)))).contains("revoked");
        assertThat(nodes.stream().map(RotationTest::secret).distinct())
                .hasSize(1)
                .doesNotContain(open.secret());
    }

    @Test
    void aCircleOfThreeRemovalsEndsTheSameInEveryOrder() throws AnetException {
        List<SimNode> nodes = locked(sim.line(3));
        nodes.subList(1, 3).forEach(node -> call(nodes.get(0), "grant", of(node)));
        LockLog before = log(settled(nodes).get(0));
        List<LockLog> sides = new ArrayList<>();
        for (int index = 0; index < 3; index++) {
            sides.add(Administrator.of(before, nodes.get(index).key, 0)
                    .remove(nodes.get((index + 1) % 3).id, false)
                    .result());
        }
        for (int turn = 0; turn < 3; turn++) {
            Collections.rotate(sides, 1);
            assertThat(sides.get(0)
                            .with(sides.get(1).entries())
                            .with(sides.get(2).entries())
                            .administrators())
                    .containsExactly(nodes.get(0).id, nodes.get(2).id);
        }
    }

    @Test
    void theHolderOfAnInviteCanNeitherTakeNorChangeAMembersName() throws AnetException {
        List<SimNode> nodes = locked(sim.line(2));
        SimNode victim = join(invite(nodes.get(0), new Json().put("name", "db")), nodes.get(0));
        Invite fleet = invite(nodes.get(0), new Json().put("uses", 5));
        NodeId puppet = new NodeId("a".repeat(32));
        inject(nodes.get(1), List.of(use(fleet, victim.id, "other", 0), use(fleet, puppet, "DB", 0)));
        assertThat(log(victim).isMember(puppet)).isTrue();
        assertThat(List.of(log(victim).nameOf(victim.id), log(victim).nameOf(puppet)))
                .containsExactly("db", "");
    }

    @Test
    void twoLocksAtOnceAreToldApart() {
        List<SimNode> nodes = named(sim.line(2));
        sim.network.partition(nodes.subList(0, 1));
        nodes.forEach(node -> call(node, "create", new Json()));
        sim.network.heal();
        sim.run(seconds(10));
        assertThat(reason(nodes.get(1))).contains("locked twice");
    }
}
