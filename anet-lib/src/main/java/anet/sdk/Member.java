package anet.sdk;

import anet.base.Json;
import anet.packet.NodeId;
import java.time.Instant;
import java.util.Locale;

/** One member of a cluster, as this node knows it. */
public final class Member {
    /** Later versions may add states. */
    public enum State {
        /** Links lead to it from this node. */
        ALIVE,
        /** It has stopped, or is cut off. */
        AWAY,
        /** It has left the cluster, or a locked cluster no longer admits it. */
        LEFT
    }

    private final Json json;

    Member(Json json) {
        this.json = json;
    }

    public NodeId node() {
        return new NodeId(json.text("node"));
    }

    /** Empty if its operator has given it none. */
    public String name() {
        return json.text("name");
    }

    /** Its name; or the start of its id, if it has none or another member claims it too. */
    public String label() {
        return name().isEmpty() || isAmbiguous() ? node().brief() : name();
    }

    /** This node's name for the cluster; empty for a member that {@link Answers#silent} names. */
    public String cluster() {
        return json.text("cluster");
    }

    public State state() {
        return State.valueOf(json.text("state").toUpperCase(Locale.ROOT));
    }

    public Instant lastSeen() {
        return Instant.parse(json.text("lastSeen"));
    }

    /** The version of ANet that it runs; empty if it does not tell, as the first version does not. */
    public String version() {
        return json.text("version");
    }

    /** Whether it carries other nodes' proxy chains. */
    public boolean relays() {
        return json.flag("relays");
    }

    /** Whether another member claims the same name. */
    public boolean isAmbiguous() {
        return json.flag("ambiguous");
    }

    /** Whether two daemons use its key. */
    public boolean isCloned() {
        return json.flag("cloned");
    }

    /** Whether it is an administrator of a locked cluster. */
    public boolean isAdmin() {
        return json.flag("admin");
    }

    /** Why a locked cluster no longer admits it; else empty. */
    public String reason() {
        return json.text("reason");
    }

    /** Whether it is this node. */
    public boolean isSelf() {
        return json.flag("self");
    }

    /** One line of JSON, as {@code anetctl members --json} prints it. */
    @Override
    public String toString() {
        return json.toString();
    }
}
