package anet.sim;

import anet.base.AnetException;
import anet.base.Json;
import anet.crypto.Invite;
import anet.node.lock.LockEntry;
import anet.node.lock.LockLog;
import anet.node.lock.Statement;
import anet.node.membership.Membership;
import anet.packet.Aep;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import anet.packet.PacketType;
import java.util.List;

/** The base class of simulation tests about locked clusters. */
abstract class WithLock extends WithMembers {
    static Json call(SimNode node, String name, Json argument) {
        return node.client().call("lock." + name, argument);
    }

    static Json of(SimNode node) {
        return new Json().put("node", node.id);
    }

    static void expel(SimNode by, SimNode out) {
        call(by, "expel", new Json().put("nodes", List.of(out.id)));
    }

    static LockLog log(SimNode node) {
        return node.locks.getOrDefault("main", LockLog.NONE);
    }

    /** Names the nodes, and lets the first lock their cluster. */
    List<SimNode> locked(List<SimNode> nodes) {
        call(named(nodes).get(0), "create", new Json());
        return settled(nodes);
    }

    static Invite invite(SimNode by, Json terms) throws AnetException {
        return Invite.parse(call(by, "invite", terms).text("invite"));
    }

    static LockEntry use(Invite invite, NodeId node, String name, long timeMillis) {
        return LockEntry.sign(
                invite.ticket().key(), invite.ticket().lock(), timeMillis, new Statement.Join(node, name));
    }

    /** Starts a new node that dials one member with an invite. */
    SimNode join(Invite invite, SimNode through) {
        SimNode node = sim.add().dialling(through);
        node.memberships.put("main", Membership.of(invite.secret()));
        node.joinRequest = use(invite, node.id, node.name, sim.nanos());
        return settled(List.of(node.start())).get(0);
    }

    static String reason(SimNode node) {
        return node.connections().get(0).text("reason");
    }

    /** Makes a member that lies send entries to all its neighbours, in place of its next pings. */
    void inject(SimNode liar, List<LockEntry> entries) {
        ByteWriter message = new ByteWriter().u8(6);
        entries.forEach(entry -> entry.write(message));
        Aep forged = Aep.control(PacketType.MEMBERSHIP, message);
        sim.network.tap = (from, packet) -> from.equals(liar)
                        && packet.type() == PacketType.HANDSHAKE
                        && packet.data().u8() == 4
                ? forged
                : packet;
        sim.run(seconds(6));
        sim.network.tap = (from, packet) -> packet;
    }
}
