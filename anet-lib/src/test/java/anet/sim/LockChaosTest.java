package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.AnetException;
import anet.base.Json;
import anet.command.ConfigCommand;
import anet.crypto.Invite;
import anet.node.lock.LockEntry;
import anet.node.lock.LockLog;
import anet.node.lock.Statement;
import anet.node.membership.Membership;
import anet.packet.NodeId;
import anet.packet.PacketType;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Administrators act at random during partitions and absences, while one member lies and strangers know the secret. */
class LockChaosTest extends WithLock {
    private final List<Invite> invites = new ArrayList<>();
    private final List<SimNode> strangers = new ArrayList<>();
    private final List<String> leaks = new ArrayList<>();
    private SimNode liar;

    @Test
    void allHonestMembersAgreeAndNoStrangerGetsAPacket() throws AnetException {
        List<SimNode> first = locked(sim.mesh(8));
        liar = first.get(7);
        first.subList(1, 3).forEach(node -> call(first.get(0), "grant", of(node)));
        // The liar has found an invite that is used up.
        Invite spent = invite(first.get(0), new Json());
        join(spent, first.get(0));
        sim.network.observer = (from, to, packet) -> {
            // A refusal is all that a listener tells a stranger.
            if (strangers.contains(to)
                    && !strangers.contains(from)
                    && (packet.type() != PacketType.MEMBERSHIP || packet.data().u8() != 2)) {
                leaks.add(from + " sent " + to + " a packet of type " + packet.type());
            }
        };
        for (int round = 0; round < Integer.getInteger("rounds", 40); round++) {
            try {
                act(spent);
            } catch (UncheckedIOException refused) {
                // The node is no administrator, or has not heard of the member.
                assertThat(refused.getCause()).isInstanceOf(AnetException.class);
            }
            sim.run(Duration.ofMillis(sim.random.nextInt(5000)));
        }
        sim.network.heal();
        List<SimNode> honest = sim.nodes.stream()
                .filter(node -> !node.equals(liar) && !strangers.contains(node))
                .toList();
        honest.stream().filter(node -> !node.isRunning()).forEach(SimNode::start);
        // A node whose only configured peer is out would be cut off, lock or no lock.
        honest.stream()
                .filter(node -> !first.subList(3, 6).contains(node))
                .forEach(node -> node.in("main", first.get(3), first.get(4)).reconfigure());
        first.get(3).in("main", first.get(4), first.get(5)).reconfigure();
        sim.run(seconds(400));

        LockLog agreed = log(first.get(3));
        List<SimNode> members =
                honest.stream().filter(node -> agreed.isMember(node.id)).toList();
        assertThat(members).hasSizeGreaterThan(2).allSatisfy(node -> {
            assertThat(log(node).nodes()).as("the members of %s", node).isEqualTo(agreed.nodes());
            assertThat(log(node).administrators()).isEqualTo(agreed.administrators());
            assertThat(RotationTest.secret(node)).isEqualTo(agreed.secret().orElseThrow());
            assertThat(node.neighbours()).isNotEmpty().allMatch(peer -> agreed.isMember(new NodeId(peer)));
        });
        assertThat(agreed.administrators()).doesNotContain(liar.id);
        assertThat(strangers).isNotEmpty().noneMatch(node -> agreed.isMember(node.id));
        assertThat(leaks).isEmpty();
    }

    private void act(Invite spent) throws AnetException {
        List<SimNode> honest = sim.running().stream()
                .filter(node -> log(node).isLocked() && !node.equals(liar))
                .toList();
        SimNode any = sim.pick(honest);
        List<SimNode> admins = honest.stream()
                .filter(node -> log(node).administrators().contains(node.id))
                .toList();
        SimNode admin = admins.isEmpty() ? any : sim.pick(admins);
        switch (sim.random.nextInt(12)) {
            case 0 ->
                sim.network.partition(sim.nodes.stream()
                        .filter(node -> sim.random.nextBoolean())
                        .toList());
            case 1 -> sim.network.heal();
            case 2 -> {
                sim.nodes.stream().filter(node -> !node.isRunning()).forEach(SimNode::start);
                any.crash();
            }
            case 3 -> invites.add(invite(admin, new Json().put("uses", 1 + sim.random.nextInt(2))));
            case 4, 5 -> {
                if (!invites.isEmpty()) {
                    join(sim.pick(invites), any);
                }
            }
            case 6 -> call(admin, "grant", of(any));
            case 7 -> call(admin, "demote", of(sim.pick(admins.isEmpty() ? honest : admins)));
            case 8 -> {
                // Three members are never expelled, so that something is left to agree.
                if (!sim.nodes.subList(3, 6).contains(any)) {
                    expel(admin, any);
                }
            }
            case 9 -> {
                // A member is out of reach if it misses more than four rotations.
                if (log(admin).entries().stream()
                                .filter(entry -> entry.statement instanceof Statement.Rotate)
                                .count()
                        < 3) {
                    admin.client().call(new ConfigCommand.Rotate("", 0, List.of()));
                }
            }
            default -> lie(spent, any);
        }
    }

    /** The liar tries to admit a stranger that knows the secret, and to take over. */
    private void lie(Invite spent, SimNode victim) {
        SimNode stranger = sim.add().withoutDiscovery().dialling(victim);
        strangers.add(stranger);
        stranger.memberships.put("main", Membership.of(RotationTest.secret(liar)));
        LockLog log = log(liar);
        List<LockEntry> forged = new ArrayList<>(List.of(use(spent, stranger.id, "", 0)));
        for (String basis : List.of(log.id(), sim.pick(List.copyOf(log.ids())))) {
            Stream.of(
                            new Statement.Grant(liar.id),
                            new Statement.Certify(stranger.id, "", null),
                            new Statement.Remove(victim.id, true, Set.of()))
                    .forEach(statement -> forged.add(LockEntry.sign(liar.key, basis, 0, statement)));
        }
        inject(liar, forged);
        stranger.joinRequest = sim.random.nextBoolean() ? forged.get(0) : null;
        stranger.start();
    }
}
