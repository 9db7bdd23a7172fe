package anet.http;

import anet.base.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/**
 * Renders the node's status in Prometheus's text format, for {@code /metrics}. The metric names are a public interface.
 */
final class Metrics {
    private final StringBuilder text = new StringBuilder();
    private String family = "";

    private Metrics() {}

    static String of(Json status, List<Json> members) {
        Metrics out = new Metrics();
        out.family("build_info", "The node's version and id.")
                .sample(1, "version", status.text("version"), "node", status.text("node"));
        out.family("uptime_seconds", "Time since the daemon started.")
                .sample(status.requiredNumber("uptimeMillis") / 1000);
        out.family("clients", "Clients that are connected, this one included.")
                .sample(status.requiredNumber("clients"));
        out.family("module_errors_total", "Exceptions that modules have thrown.")
                .sample(status.requiredNumber("moduleErrors"));
        out.links(status);
        out.members(status, members);
        out.traffic(status.object("traffic"));
        Json modules = status.object("modules");
        out.family("queries_total", "Different queries that have passed the node.")
                .sample(modules.object("query").numberOr("queries", 0));
        out.family("questions_total", "Different questions that have passed the node.")
                .sample(modules.object("query").numberOr("questions", 0));
        out.family("records", "Records in the store.")
                .sample(modules.object("static").numberOr("records", 0));
        out.family("stored_bytes", "What records and chunks take.")
                .sample(modules.object("static").numberOr("storedBytes", 0));
        out.family("syncing_links", "Links from which records are being sought.")
                .sample(modules.object("static").numberOr("syncing", 0));
        out.family("channels", "Channels and listeners that end here.")
                .sample(modules.object("twdt").list("channels", Json.class).size());
        out.family("carried_circuits", "Circuits that peers have opened here.")
                .sample(modules.object("twdt").numberOr("carried", 0));
        return out.text.toString();
    }

    private void links(Json status) {
        family("connections", "Links, by cluster and state.");
        for (Json cluster : status.list("clusters", Json.class)) {
            String name = cluster.text("name");
            for (String state : List.of("open", "on_hold")) {
                sample(
                        status.list("connections", Json.class).stream()
                                .filter(link -> link.text("cluster").equals(name)
                                        && link.text("state").equals(state))
                                .count(),
                        "cluster",
                        name,
                        "state",
                        state);
            }
        }
    }

    private void members(Json status, List<Json> listed) {
        // A cluster that is in two groups is listed twice.
        Map<String, Json> members = new LinkedHashMap<>();
        listed.forEach(member -> members.put(member.text("cluster") + " " + member.text("node"), member));
        family("members", "Members, by cluster and state.");
        for (Json cluster : status.list("clusters", Json.class)) {
            String name = cluster.text("name");
            for (String state : List.of("alive", "away", "left")) {
                sample(
                        members.values().stream()
                                .filter(member -> member.text("cluster").equals(name)
                                        && member.text("state").equals(state))
                                .count(),
                        "cluster",
                        name,
                        "state",
                        state);
            }
        }
        family("member_up", "1 for a member that is alive, and 0 for one that is away.");
        members.values().stream()
                .filter(member -> !member.text("state").equals("left"))
                .forEach(member -> sample(
                        member.text("state").equals("alive") ? 1 : 0,
                        "cluster",
                        member.text("cluster"),
                        "node",
                        member.text("node"),
                        "name",
                        member.text("name")));
    }

    private void traffic(Json traffic) {
        byDirection("packets_total", "Packets on links.", traffic, "cluster", "packets");
        byDirection("bytes_total", "Bytes of packets on links.", traffic, "cluster", "bytes");
        byDirection("overhead_bytes_total", "Bytes of framing and TLS.", traffic, "cluster", "overhead");
        byDirection("service_bytes_total", "Bytes of packets on links, by service.", traffic, "service", "bytes");
        family("drops_total", "Packets that were dropped, by reason.");
        Json drops = traffic.object("drops");
        drops.names().forEach(reason -> sample(drops.numberOr(reason, 0), "reason", reason));
    }

    private void byDirection(String name, String help, Json traffic, String label, String field) {
        family(name, help);
        for (Json row : traffic.list(label + "s", Json.class)) {
            sample(row.numberOr(field + "In", 0), label, row.text(label), "direction", "in");
            sample(row.numberOr(field + "Out", 0), label, row.text(label), "direction", "out");
        }
    }

    private Metrics family(String name, String help) {
        family = "anet_" + name;
        text.append("# HELP " + family + " " + help + "\n# TYPE " + family
                + (name.endsWith("_total") ? " counter\n" : " gauge\n"));
        return this;
    }

    private void sample(long value, String... labels) {
        StringJoiner joined = new StringJoiner(",", "{", "}").setEmptyValue("");
        for (int index = 0; index < labels.length; index += 2) {
            joined.add(labels[index] + "=\""
                    + labels[index + 1]
                            .replace("\\", "\\\\")
                            .replace("\"", "\\\"")
                            .replace("\n", "\\n") + "\"");
        }
        text.append(family + joined + " " + value + "\n");
    }
}
