package anet.ctl.node;

import anet.base.Json;
import anet.base.SafeText;
import anet.base.Units;
import anet.cli.Columns;
import anet.cli.Terminal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats the node's JSON status as text for people: the summary, the table of peers, and a one-line form. */
public final class StatusText {
    private StatusText() {}

    static Columns summary(Json status, Terminal terminal) {
        Columns lines = new Columns().row("node", terminal.paint(Terminal.BOLD, status.text("node")));
        if (!status.text("name").isEmpty()) {
            lines.row("name", terminal.paint(Terminal.BOLD, status.text("name")));
        }
        lines.row(
                "daemon",
                "pid " + status.requiredNumber("pid") + ", version " + status.text("version") + ", up "
                        + Units.formatDuration(Duration.ofMillis(status.requiredNumber("uptimeMillis"))));
        if (wantsRestart(status)) {
            lines.row("", terminal.paint(Terminal.YELLOW, "ANet was upgraded since; restart the daemon to use that"));
        }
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
                Units.formatSize(traffic.numberOr("bytesIn", 0) + traffic.numberOr("overheadIn", 0)) + " in, "
                        + Units.formatSize(traffic.numberOr("bytesOut", 0) + traffic.numberOr("overheadOut", 0))
                        + " out");
        Json modules = status.object("modules");
        for (String name : modules.names()) {
            lines.row(name, figures(modules.object(name)));
            for (Json channel : modules.object(name).list("channels", Json.class)) {
                lines.row(
                        "",
                        SafeText.line("channel " + channel.text("id") + ": " + channel.text("stage") + ", "
                                + channel.text("address")));
            }
        }
        if (!traffic.object("drops").names().isEmpty()) {
            lines.row("dropped", terminal.paint(Terminal.YELLOW, figures(traffic.object("drops"))));
        }
        if (status.requiredNumber("moduleErrors") > 0) {
            lines.row(
                    "errors",
                    terminal.paint(
                            Terminal.YELLOW, status.requiredNumber("moduleErrors") + " in modules; see the log"));
        }
        return lines;
    }

    /** A daemon of the first version does not say, and is older than this program. */
    static boolean wantsRestart(Json status) {
        return status.flag("upgraded") || !status.names().contains("upgraded");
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
            boolean bytes = name.endsWith("Bytes") && figures.text(name).matches("-?[\\d.E]+");
            text.add(
                    bytes
                            ? name.substring(0, name.length() - "Bytes".length()) + " "
                                    + Units.formatSize(figures.requiredNumber(name))
                            : name + " " + figure(figures, name));
        }
        return SafeText.line(text.toString());
    }

    /** A list is shown by its length, and of the standing chains only those count that are up. */
    private static String figure(Json figures, String name) {
        return switch (name) {
            case "channels" -> Integer.toString(figures.list(name, Json.class).size());
            case "standingChains" ->
                Long.toString(figures.list(name, Json.class).stream()
                        .filter(chain -> !chain.list("relays", String.class).isEmpty())
                        .count());
            default -> figures.text(name);
        };
    }

    static boolean isOpen(Json connection) {
        return connection.text("state").equals("open");
    }

    /** @param wide whether to show every column and each peer's id, however wide that makes the table */
    static Columns peers(List<Json> connections, Terminal terminal, boolean wide) {
        List<String> columns = wide
                ? List.of(
                        "PEER",
                        "CLUSTER",
                        "STATE",
                        "PROTOCOLS",
                        "ADDRESS",
                        "SUBNET",
                        "RTT",
                        "IN",
                        "OUT",
                        "QUEUE",
                        "NAME")
                : List.of("PEER", "CLUSTER", "STATE", "ADDRESS", "RTT", "IN", "OUT", "QUEUE");
        Columns table = new Columns().row(columns.toArray(String[]::new));
        for (Json connection : connections) {
            table.row(columns.stream()
                    .map(column -> cell(
                            connection,
                            column.equals("PEER")
                                            && !wide
                                            && !connection.text("peerName").isEmpty()
                                    ? "NAME"
                                    : column,
                            terminal))
                    .map(cell -> cell.isEmpty() ? "-" : cell)
                    .toArray(String[]::new));
        }
        return wide ? table : table.dropToFit(3);
    }

    private static String cell(Json connection, String column, Terminal terminal) {
        return switch (column) {
            case "NAME" -> connection.text("peerName");
            case "STATE" ->
                terminal.paint(isOpen(connection) ? Terminal.GREEN : Terminal.YELLOW, connection.text("state"));
            case "PROTOCOLS" ->
                SafeText.line(Stream.of("protocols", "transforms")
                        .flatMap(kind -> connection.list(kind, String.class).stream())
                        .collect(Collectors.joining(",")));
            case "ADDRESS" ->
                (connection.text("direction").equals("in") ? "from " : "") + SafeText.line(connection.text("address"));
            case "RTT" -> roundTrip(connection);
            case "IN" -> Units.formatSize(connection.requiredNumber("bytesIn"));
            case "OUT" -> Units.formatSize(connection.requiredNumber("bytesOut"));
            case "QUEUE" ->
                connection.requiredNumber("queuedPackets") + "/"
                        + Units.formatSize(connection.requiredNumber("queuedBytes"));
            default -> SafeText.line(connection.text(column.toLowerCase(Locale.ROOT)));
        };
    }

    static String roundTrip(Json connection) {
        return connection.text("roundTripMicros").isEmpty()
                ? "-"
                : Math.round(connection.requiredNumber("roundTripMicros") / 100.0) / 10.0 + "ms";
    }

    /** Summarises the status on one line. */
    public static String brief(Json status) {
        Json traffic = status.object("traffic");
        return "links "
                + status.list("connections", Json.class).stream()
                        .filter(StatusText::isOpen)
                        .count() + ", records "
                + status.object("modules").object("static").numberOr("records", 0) + ", "
                + Units.formatSize(traffic.numberOr("bytesIn", 0)) + " in, "
                + Units.formatSize(traffic.numberOr("bytesOut", 0))
                + " out";
    }
}
