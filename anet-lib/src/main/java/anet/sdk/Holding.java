package anet.sdk;

import anet.base.Json;
import anet.packet.NodeId;
import java.util.Locale;

/** Whether one member holds a record or a release; see {@link Service#where}. */
public final class Holding {
    /** Later versions may add states. */
    public enum State {
        /** It has that version or a later one, and of a release all the files. */
        HAS,
        /** It does not have it yet. */
        BEHIND,
        /** It declines the key, or a filter keeps it back. */
        DECLINED,
        /** It is away, or did not answer. */
        SILENT
    }

    private final Json json;

    Holding(Json json) {
        this.json = json;
    }

    public NodeId node() {
        return new NodeId(json.text("node"));
    }

    /** The node's name; empty if it has none, or another member claims it too. */
    public String name() {
        return json.text("name");
    }

    /** The name, or else the start of the id. */
    public String label() {
        return name().isEmpty() ? node().brief() : name();
    }

    public State state() {
        return State.valueOf(json.text("state").toUpperCase(Locale.ROOT));
    }

    /** Why it is in that state, as far as is known; else empty. */
    public String reason() {
        return json.text("reason");
    }

    /** Whether it is a live member that takes the record, and is not known to have it. */
    public boolean isLacking() {
        return json.flag("lacking");
    }

    /** One line of JSON, as {@code anetctl static where --json} prints it. */
    @Override
    public String toString() {
        return json.toString();
    }
}
