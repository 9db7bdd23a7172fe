package anet.ctl.console;

import anet.base.Failure;
import anet.base.Json;
import anet.base.SafeText;
import anet.config.Home;
import anet.config.key.Aliases;
import anet.config.key.KeyRing;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.Member;
import anet.sdk.Reconnecting;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;

/**
 * Finds the Tab completions, in the console and in a shell, that depend on the node's current state, such as the names of keys, groups, peers
 * and records.
 */
record LiveCompletions(Home home, Reconnecting.Connector connector) {
    private static final int MAX_RECORDS = 500;
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    /** Returns the candidates for the next word, or none if the daemon is unreachable: completion shows no errors. */
    List<String> of(CommandPosition at, String start) {
        return find(at, start).stream()
                .filter(value -> SafeText.line(value).equals(value))
                .toList();
    }

    private Set<String> find(CommandPosition at, String start) {
        Set<String> values = new TreeSet<>();
        String wanted = at.option() != null
                ? at.option().longestName()
                : at.next().map(ArgSpec::paramLabel).orElse("");
        try {
            if (wanted.matches("--key|--sign")
                    || (wanted.equals("NAME") && at.command().qualifiedName().contains(" key "))) {
                values.addAll(new KeyRing(home).names());
            } else if (wanted.matches("--publisher|--allow|--worker|ADDRESS")) {
                values.addAll(new Aliases(home).allNames());
            } else if (wanted.equals("ALIAS")) {
                values.addAll(new Aliases(home).names());
            } else if (!wanted.isEmpty()) {
                try (AnetClient client = connector.connect()) {
                    client.setTimeout(TIMEOUT);
                    collect(client, wanted, at, start, values);
                }
            }
            return values;
        } catch (IOException | NumberFormatException unavailable) {
            return values;
        }
    }

    private static void collect(AnetClient client, String wanted, CommandPosition at, String start, Set<String> values)
            throws IOException {
        Json status = Json.parse(client.status());
        switch (wanted) {
            case "--group", "--into" -> fields(status, "groups", "name", values);
            case "--cluster", "CLUSTER" -> fields(status, "clusters", "name", values);
            case "PEER" ->
                status.list("connections", Json.class)
                        .forEach(link ->
                                values.add(link.text(link.text("peerName").isEmpty() ? "peer" : "peerName")));
            case "NODE", "--without" ->
                client.members(at.given().getOrDefault("--group", "")).list().stream()
                        .filter(member -> !member.isSelf())
                        .map(Member::label)
                        .forEach(values::add);
            case "--topic" ->
                values.addAll(Json.parse(client.call("", "query.topics", "{}")).list("topics", String.class));
            case "ID" -> fields(status.object("modules").object("twdt"), "channels", "id", values);
            case "SERVICE" ->
                Stream.concat(
                                Stream.of("all"),
                                status.list("services", Long.class).stream().map(String::valueOf))
                        .forEach(values::add);
            case "XPATH" -> paths("/ANet", Json.parse(client.configuration().getJson("/")), values);
            case "PRIMARY", "--primary" ->
                records(client, at, new RecordFilter(null, null, null, start), RecordName::primary, values);
            case "SECONDARY" ->
                records(
                        client,
                        at,
                        new RecordFilter(null, at.positionals().get(0), null, ""),
                        RecordName::secondary,
                        values);
            default -> {}
        }
        values.remove("");
    }

    private static void fields(Json parent, String list, String field, Set<String> values) {
        parent.list(list, Json.class).forEach(member -> values.add(member.text(field)));
    }

    private static void records(
            AnetClient client,
            CommandPosition at,
            RecordFilter filter,
            Function<RecordName, String> key,
            Set<String> values)
            throws IOException {
        client.register(
                        at.given().getOrDefault("--group", ""),
                        Integer.parseInt(at.given().getOrDefault("--service", "1")))
                .list(filter, record -> {
                    if (values.add(key.apply(record.name())) && values.size() == MAX_RECORDS) {
                        throw Failure.REFUSED.because("that is enough to choose from");
                    }
                });
    }

    private static void paths(String path, Json element, Set<String> values) {
        values.add(path);
        element.object("attributes").names().forEach(name -> values.add(path + "/@" + name));
        List<Json> children = element.list("children", Json.class);
        Map<String, Integer> seen = new HashMap<>();
        for (Json child : children) {
            String name = child.text("element");
            int position = seen.merge(name, 1, Integer::sum);
            boolean only = children.stream()
                            .filter(other -> other.text("element").equals(name))
                            .count()
                    == 1;
            paths(path + "/" + name + (only ? "" : "[" + position + "]"), child, values);
        }
    }
}
