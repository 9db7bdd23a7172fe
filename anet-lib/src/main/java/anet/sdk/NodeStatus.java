package anet.sdk;

import anet.base.Json;
import anet.command.Event;
import anet.packet.NodeId;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A node's status with types. {@link #json} has the fields that are not named here, such as each module's figures. */
public final class NodeStatus {
    /** One of the node's connections. */
    public static final class Link {
        private final Json json;

        private Link(Json json) {
            this.json = json;
        }

        public String cluster() {
            return json.text("cluster");
        }

        /** Empty until the link has been secured once. */
        public Optional<NodeId> peer() {
            return Optional.of(json.text("peer")).filter(hex -> !hex.isEmpty()).map(NodeId::new);
        }

        /** Empty if the peer has no name, or another member claims it too. */
        public String peerName() {
            return json.text("peerName");
        }

        public String address() {
            return json.text("address");
        }

        /** If not, it is on hold, for the {@link #reason}. */
        public boolean isOpen() {
            return json.text("state").equals("open");
        }

        public String reason() {
            return json.text("reason");
        }

        public long bytesIn() {
            return json.requiredNumber("bytesIn");
        }

        public long bytesOut() {
            return json.requiredNumber("bytesOut");
        }

        /** Empty until it has been measured. */
        public Optional<Duration> roundTrip() {
            return json.text("roundTripMicros").isEmpty()
                    ? Optional.empty()
                    : Optional.of(Duration.ofNanos(1000 * json.requiredNumber("roundTripMicros")));
        }
    }

    private final Json json;

    private NodeStatus(Json json) {
        this.json = json;
    }

    /** Reads the text of {@link AnetClient#status}, or of an {@link Event.Status}. */
    public static NodeStatus parse(String text) throws IOException {
        return new NodeStatus(Json.parse(text));
    }

    public NodeId node() {
        return new NodeId(json.text("node"));
    }

    /** Empty if the operator has given it none. */
    public String name() {
        return json.text("name");
    }

    public long pid() {
        return json.requiredNumber("pid");
    }

    public String version() {
        return json.text("version");
    }

    public Duration uptime() {
        return Duration.ofMillis(json.requiredNumber("uptimeMillis"));
    }

    public List<String> clusters() {
        return names("clusters");
    }

    public List<String> groups() {
        return names("groups");
    }

    private List<String> names(String field) {
        return json.list(field, Json.class).stream()
                .map(entry -> entry.text("name"))
                .toList();
    }

    /** The service numbers that clients have registered. */
    public List<Integer> services() {
        return json.list("services", Long.class).stream().map(Long::intValue).toList();
    }

    public List<Link> links() {
        return json.list("connections", Json.class).stream().map(Link::new).toList();
    }

    public long records() {
        return json.object("modules").object("static").numberOr("records", 0);
    }

    public long storedBytes() {
        return json.object("modules").object("static").numberOr("storedBytes", 0);
    }

    public Json json() {
        return json;
    }
}
