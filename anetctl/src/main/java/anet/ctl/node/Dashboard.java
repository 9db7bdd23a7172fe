package anet.ctl.node;

import anet.base.Json;
import anet.base.SafeText;
import anet.base.Units;
import anet.cli.Columns;
import anet.cli.Terminal;
import anet.packet.Services;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Lays out the screen of {@code anetctl top}: the node's latest status, with rates and sparklines computed from earlier
 * status reports.
 */
final class Dashboard {
    private static final String BARS = "▁▂▃▄▅▆▇█";
    private static final int MAX_SAMPLES = 300;

    private final Map<String, Long> totals = new HashMap<>();
    private final Map<String, Deque<Long>> rates = new HashMap<>();
    private final Terminal terminal;
    private Json status = new Json();

    Dashboard(Terminal terminal) {
        this.terminal = terminal;
    }

    void add(Json next) {
        Map<String, Long> counts = new HashMap<>();
        Json traffic = next.object("traffic");
        counts.put("in", traffic.numberOr("bytesIn", 0) + traffic.numberOr("overheadIn", 0));
        counts.put("out", traffic.numberOr("bytesOut", 0) + traffic.numberOr("overheadOut", 0));
        counts.put("stored", next.object("modules").object("static").numberOr("storedBytes", 0));
        next.list("connections", Json.class).forEach(link -> count(counts, "link " + link.text("id"), link));
        traffic.list("services", Json.class)
                .forEach(service -> count(counts, "service " + service.text("service"), service));
        channels(next).forEach(channel -> count(counts, "channel " + channel.text("id"), channel));
        long millis = Math.max(1, next.requiredNumber("uptimeMillis") - status.numberOr("uptimeMillis", 0));
        rates.keySet().retainAll(counts.keySet());
        counts.forEach((name, total) -> {
            Deque<Long> history = rates.computeIfAbsent(name, unused -> new ArrayDeque<>());
            history.add(Math.max(0, total - totals.getOrDefault(name, total)) * 1000 / millis);
            if (history.size() > MAX_SAMPLES) {
                history.remove();
            }
        });
        totals.clear();
        totals.putAll(counts);
        status = next;
    }

    private static void count(Map<String, Long> counts, String name, Json figures) {
        counts.put(name, figures.numberOr("bytesIn", 0) + figures.numberOr("bytesOut", 0));
    }

    private static List<Json> channels(Json status) {
        return status.object("modules").object("twdt").list("channels", Json.class);
    }

    List<String> lines(int width, int height) {
        if (status.names().isEmpty()) {
            return List.of();
        }
        List<String> lines = new ArrayList<>();
        lines.add(terminal.paint(
                        Terminal.BOLD, "anet " + status.text(status.text("name").isEmpty() ? "node" : "name")) + "  up "
                + Units.formatDuration(Duration.ofSeconds(status.requiredNumber("uptimeMillis") / 1000))
                + "  q leaves");
        for (String direction : List.of("in", "out")) {
            lines.add(String.format(
                    Locale.ROOT, "%-5s%12s %s", direction, rate(direction), spark(direction, width - 20)));
        }
        Json store = status.object("modules").object("static");
        lines.add("sync " + store.numberOr("records", 0) + " records, "
                + Units.formatSize(store.numberOr("storedBytes", 0)) + "; "
                + (store.numberOr("syncing", 0) + store.numberOr("transfers", 0) == 0
                        ? "nothing to fetch"
                        : "fetching on " + store.numberOr("syncing", 0) + " links, " + store.numberOr("transfers", 0)
                                + " large values, " + rate("stored")));
        List<List<String>> tables = new ArrayList<>(List.of(links(width), services(), channelTable()));
        tables.removeIf(table -> table.size() == 1);
        while (!tables.isEmpty()) {
            List<String> table = tables.remove(0);
            int later = tables.stream()
                    .mapToInt(other -> Math.min(other.size(), height / 4) + 1)
                    .sum();
            int room = Math.max(2, height - lines.size() - 1 - later);
            lines.add("");
            lines.add(terminal.paint(Terminal.BOLD, table.get(0)));
            lines.addAll(table.subList(1, table.size() > room ? room - 1 : table.size()));
            if (table.size() > room) {
                lines.add("and " + (table.size() - room + 1) + " more");
            }
        }
        return lines.subList(0, Math.min(lines.size(), height));
    }

    private List<String> links(int width) {
        Columns table = new Columns().row("LINK", "CLUSTER", "STATE", "RTT", "RATE", "", "ADDRESS");
        for (Json link : status.list("connections", Json.class)) {
            String name = "link " + link.text("id");
            table.row(
                    !link.text("peerName").isEmpty()
                            ? link.text("peerName")
                            : link.text("peer").isEmpty()
                                    ? "-"
                                    : link.text("peer").substring(0, 8),
                    SafeText.line(link.text("cluster")),
                    terminal.paint(StatusText.isOpen(link) ? Terminal.GREEN : Terminal.YELLOW, link.text("state")),
                    StatusText.roundTrip(link),
                    rate(name),
                    spark(name, Math.max(8, width - 72)),
                    SafeText.line(link.text("address")));
        }
        return table.lines();
    }

    private List<String> services() {
        Columns table = new Columns().row("SERVICE", "REGISTERED", "RATE", "");
        Set<Long> numbers = new TreeSet<>(status.list("services", Long.class));
        status.object("traffic")
                .list("services", Json.class)
                .forEach(service -> numbers.add(service.numberOr("service", 0)));
        numbers.stream()
                .filter(number -> number <= Services.LAST)
                .forEach(number -> table.row(
                        number.toString(),
                        status.list("services", Long.class).contains(number) ? "yes" : "no",
                        rate("service " + number),
                        spark("service " + number, 20)));
        return table.lines();
    }

    private List<String> channelTable() {
        Columns table = new Columns().row("CHANNEL", "STAGE", "RATE", "ADDRESS");
        channels(status)
                .forEach(channel -> table.row(
                        channel.text("id"),
                        channel.text("stage"),
                        rate("channel " + channel.text("id")),
                        SafeText.line(channel.text("address"))));
        return table.lines();
    }

    private String rate(String name) {
        Deque<Long> history = rates.get(name);
        return Units.formatSize(history == null ? 0 : history.getLast()) + "/s";
    }

    private String spark(String name, int width) {
        Deque<Long> history = rates.getOrDefault(name, new ArrayDeque<>());
        List<Long> shown =
                history.stream().skip(Math.max(0, history.size() - width)).toList();
        long peak = Math.max(1, shown.stream().mapToLong(Long::longValue).max().orElse(0));
        return " ".repeat(Math.max(0, width - shown.size()))
                + shown.stream()
                        .map(rate -> String.valueOf(BARS.charAt((int) (rate * (BARS.length() - 1) / peak))))
                        .collect(Collectors.joining());
    }
}
