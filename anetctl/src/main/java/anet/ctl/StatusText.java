package anet.ctl;

import anet.base.Json;
import anet.base.SafeText;
import anet.base.Units;
import anet.cli.Columns;
import anet.cli.Terminal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The status, laid out for people. */
final class StatusText {
    private StatusText() {}

    static Columns summary(Json status) {
        Columns lines = new Columns().row("node", Terminal.paint(Terminal.BOLD, status.text("node")));
        lines.row(
                "daemon",
                "pid " + status.number("pid") + ", version " + status.text("version") + ", up "
                        + Units.formatDuration(Duration.ofMillis(status.number("uptimeMillis"))));
        for (Json cluster : status.list("clusters", Json.class)) {
            lines.row("cluster", cluster(cluster, status.list("connections", Json.class)));
        }
        List<String> services = new ArrayList<>(status.flag("allServices") ? List.of("all") : List.of());
        for (long service : status.list("services", Long.class)) {
            services.add(Long.toString(service));
        }
        lines.row("services", services.isEmpty() ? "none registered" : String.join(", ", services));
        Json traffic = status.object("traffic");
        lines.row(
                "traffic",
                Units.formatSize(traffic.number("bytesIn") + traffic.number("overheadIn")) + " in, "
                        + Units.formatSize(traffic.number("bytesOut") + traffic.number("overheadOut")) + " out");
        Json modules = status.object("modules");
        for (String name : modules.names()) {
            lines.row(name, figures(modules.object(name)));
            for (Json channel : modules.object(name).list("channels", Json.class)) {
                lines.row(
                        "",
                        SafeText.line("channel " + channel.number("id") + ": " + channel.text("stage") + ", "
                                + channel.text("address")));
            }
        }
        if (!traffic.object("drops").names().isEmpty()) {
            lines.row("dropped", Terminal.paint(Terminal.YELLOW, figures(traffic.object("drops"))));
        }
        if (status.number("moduleErrors") > 0) {
            lines.row(
                    "errors",
                    Terminal.paint(Terminal.YELLOW, status.number("moduleErrors") + " in modules; see the log"));
        }
        return lines;
    }

    private static String cluster(Json cluster, List<Json> connections) {
        int open = 0;
        int waiting = 0;
        for (Json connection : connections) {
            if (connection.text("cluster").equals(cluster.text("name"))) {
                open += isOpen(connection) ? 1 : 0;
                waiting += isOpen(connection) ? 0 : 1;
            }
        }
        List<String> addresses = cluster.list("addresses", String.class);
        return SafeText.line(cluster.text("name") + ": " + open + (open == 1 ? " link" : " links") + " open"
                + (waiting == 0 ? "" : ", " + waiting + " on hold") + "; "
                + (addresses.isEmpty() ? "dials out only" : "reachable at " + String.join(", ", addresses)));
    }

    private static String figures(Json figures) {
        StringJoiner text = new StringJoiner(", ");
        for (String name : figures.names()) {
            boolean bytes = name.endsWith("Bytes");
            text.add(
                    bytes
                            ? name.substring(0, name.length() - "Bytes".length()) + " "
                                    + Units.formatSize(figures.number(name))
                            : name + " "
                                    + (name.equals("channels")
                                            ? Integer.toString(figures.list(name, Json.class)
                                                    .size())
                                            : figures.text(name)));
        }
        return SafeText.line(text.toString());
    }

    static boolean isOpen(Json connection) {
        return connection.text("state").equals("open");
    }

    static Columns peers(List<Json> connections) {
        Columns table = new Columns()
                .row("PEER", "CLUSTER", "STATE", "PROTOCOLS", "ADDRESS", "SUBNET", "RTT", "IN", "OUT", "QUEUE");
        for (Json connection : connections) {
            String peer = connection.text("peer");
            table.row(
                    peer.isEmpty() ? "-" : peer,
                    SafeText.line(connection.text("cluster")),
                    Terminal.paint(isOpen(connection) ? Terminal.GREEN : Terminal.YELLOW, connection.text("state")),
                    SafeText.line(Stream.of("protocols", "transforms")
                            .flatMap(kind -> connection.list(kind, String.class).stream())
                            .collect(Collectors.joining(","))),
                    (connection.text("direction").equals("in") ? "from " : "")
                            + SafeText.line(connection.text("address")),
                    SafeText.line(connection.text("subnet")),
                    roundTrip(connection),
                    Units.formatSize(connection.number("bytesIn")),
                    Units.formatSize(connection.number("bytesOut")),
                    connection.number("queuedPackets") + "/" + Units.formatSize(connection.number("queuedBytes")),
                    SafeText.line(connection.text("reason")));
        }
        return table;
    }

    static String roundTrip(Json connection) {
        return connection.text("roundTripMicros").isEmpty()
                ? "-"
                : Math.round(connection.number("roundTripMicros") / 100.0) / 10.0 + "ms";
    }

    /** On one line. */
    static String brief(Json status) {
        Json traffic = status.object("traffic");
        return "links "
                + status.list("connections", Json.class).stream()
                        .filter(StatusText::isOpen)
                        .count() + ", records "
                + status.object("modules").object("static").number("records") + ", "
                + Units.formatSize(traffic.number("bytesIn")) + " in, " + Units.formatSize(traffic.number("bytesOut"))
                + " out";
    }
}
