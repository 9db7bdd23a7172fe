package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.command.Anonymous;
import anet.command.SendQueries;
import anet.core.twdt.rendezvous.LookupTag;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/**
 * Measures how often spies name an author or a channel's end. "scripts/trial spies" runs every case, by setting the
 * properties that the fields read.
 */
@Order(1)
class SpyTest extends WithLock {
    private static final int DRAWS = 200;
    private static final int SENDS = 20;

    private final int size = Integer.getInteger("nodes", 200);
    private final int spyCount = Math.max(1, size / 10);
    private final boolean isLocked = !Boolean.getBoolean("open");
    private final boolean cover = Boolean.getBoolean("cover");

    /** "watch"; "dial", as well as make up keys; or "break" chains besides. */
    private final String acts = System.getProperty("acts", "watch");

    /** In a locked cluster, how many of the common proxies are among spies who act. */
    private final int spyProxies = Integer.getInteger("spyProxies", 0);

    /** Whether to measure more than one send. */
    private final boolean full = Boolean.getBoolean("full");

    private final Map<String, Double> percent = new LinkedHashMap<>();
    private WireLog log;
    private List<SimNode> mesh;

    /** Spies who only watch change nothing, so one run serves for many draws of them. */
    private List<Set<SimNode>> draws;

    private List<SimNode> authors;

    @Test
    void spiesNameFewAuthors() {
        sim.coreModules = modules(cover ? "--cover=2K" : "");
        log = new WireLog(sim);
        mesh = sim.mesh(size);
        if (isLocked) {
            call(mesh.get(0), "create", new Json());
        }
        placeSpies();
        measureSends();
        measurePlainQueries();
        if (full) {
            measureChannels();
        }
        System.out.printf(
                Locale.ROOT,
                "figure | %d nodes, %s, %s, spies %s%s: %s%n",
                size,
                isLocked ? "locked" : "open",
                cover ? "cover" : "no cover",
                acts,
                isLocked && !acts.equals("watch") ? ", " + spyProxies + " of them a common proxy" : "",
                percent.entrySet().stream()
                        .map(figure -> String.format(Locale.ROOT, "%s %.1f%%", figure.getKey(), figure.getValue()))
                        .collect(Collectors.joining("; ")));
        assertThat(percent.get("one send")).as("the spies' method works").isGreaterThan(0.5);
        if (isLocked && size >= 200 && spyProxies == 0) {
            assertThat(percent.get("one send")).isLessThanOrEqualTo(5);
        }
    }

    private Set<SimNode> draw(List<SimNode> from, int count) {
        List<SimNode> mixed = new ArrayList<>(from);
        Collections.shuffle(mixed, new Random(sim.random.nextLong()));
        return new LinkedHashSet<>(mixed.subList(0, count));
    }

    private void placeSpies() {
        sim.run(seconds(80));
        if (acts.equals("watch")) {
            draws = Stream.generate(() -> draw(mesh, spyCount)).limit(DRAWS).toList();
            authors = mesh;
            reportIdleTraffic();
            return;
        }
        List<SimNode> proxies = isLocked
                ? mesh.stream()
                        .filter(node -> log.chains.values().stream()
                                .anyMatch(chain -> chain.proxy().equals(node)))
                        .toList()
                : List.of();
        Set<SimNode> spies =
                draw(mesh.stream().filter(node -> !proxies.contains(node)).toList(), spyCount - spyProxies);
        spies.addAll(draw(proxies, spyProxies));
        authors = mesh.stream().filter(node -> !spies.contains(node)).toList();
        List<SimNode> members = List.copyOf(spies);
        authors.forEach(author -> draw(members, Math.min(2, spyCount)).forEach(spy -> spy.dialling(author)));
        for (SimNode spy : members) {
            spy.maxConnections = 128;
            draw(members, Math.min(4, spyCount)).stream()
                    .filter(other -> !other.equals(spy))
                    .forEach(spy::dialling);
            spy.reconfigure();
            // Each made-up key hangs on two spies, so it does not count as one of them. A locked cluster refuses them.
            for (int count = 0; count < 3; count++) {
                spies.add(sim.add()
                        .withoutDiscovery()
                        .dialling(spy)
                        .dialling(sim.pick(members))
                        .start());
            }
        }
        draws = List.of(spies);
        sim.run(seconds(20));
        if (acts.equals("break")) {
            log.toBreak = chain -> !spies.contains(chain.owner)
                    && spies.contains(chain.relays.get(0))
                    && !spies.contains(chain.proxy());
        }
        // The standing chains are built anew among all that: by their owners on a new day, or here by breaking each
        // once.
        Predicate<WireLog.Chain> lasting = log.toBreak;
        long now = sim.nanos();
        log.toBreak = chain -> chain.startNanos < now || lasting.test(chain);
        sim.run(seconds(acts.equals("break") && !isLocked ? 240 : 90));
    }

    private void reportIdleTraffic() {
        long[] before = mesh.stream().mapToLong(SimNode::bytesOut).toArray();
        sim.run(seconds(60));
        long[] rates = IntStream.range(0, size)
                .mapToLong(index -> (mesh.get(index).bytesOut() - before[index]) / 60)
                .sorted()
                .toArray();
        long mean = Arrays.stream(rates).sum() / size;
        System.out.println("figure | bytes that an idle node sends a second: median, mean, most | " + rates[size / 2]
                + ", " + mean + ", " + rates[size - 1]);
        if (!cover) {
            assertThat(mean).isLessThan(300);
        }
    }

    private void measureSends() {
        Map<SimNode, Set<Long>> sendTimes = new HashMap<>();
        Map<SimNode, List<Long>> appearances = new LinkedHashMap<>();
        Map<SimNode, SimClient> clients = authors.stream().collect(Collectors.toMap(author -> author, SimNode::client));
        for (int round = 0; round < (full ? SENDS : 3); round++) {
            String suffix = " " + round;

            for (SimNode author : authors) {
                sim.after(sim.random.nextLong(seconds(8).toNanos()), () -> {
                    sendTimes.computeIfAbsent(author, unused -> new HashSet<>()).add(sim.nanos());
                    // One link is enough, since the spies are told where and when it appears.
                    SimClient client = clients.get(author);
                    client.submit(new Anonymous(
                            new SendQueries(client.target(1), 1, List.of((author + suffix).getBytes(UTF_8)))));
                });
            }
            sim.run(seconds(16));
            for (SimNode author : authors) {
                if (log.queries.containsKey(author + suffix) && log.chains.containsKey(author)) {
                    appearances
                            .computeIfAbsent(author, unused -> new ArrayList<>())
                            .add(log.queries.get(author + suffix).get(0).nanos());
                }
            }
        }
        Evidence evidence = new Evidence(log.chains, appearances, cover ? Map.of() : sendTimes);
        named("one send", appearances.keySet(), evidence.ratios(1));
        if (full) {
            named("twenty sends", appearances.keySet(), evidence.ratios(SENDS));
        }
        percent.put("refused", 100 - 100.0 * appearances.size() / authors.size());
    }

    /** @param ratios null if the spies can tell the chain */
    private void named(String figure, Collection<SimNode> active, Map<SimNode, Map<SimNode, Double>> ratios) {
        Map<SimNode, Map<SimNode, Long>> links = sim.network.delays();
        List<WireLog.Chain> chains =
                mesh.stream().map(log.chains::get).filter(Objects::nonNull).toList();
        double named = 0;
        long tried = 0;
        for (Set<SimNode> draw : draws) {
            Spies spies = new Spies(draw, links, chains);
            List<SimNode> honest =
                    active.stream().filter(node -> !draw.contains(node)).toList();
            named += honest.stream()
                    .mapToDouble(node -> spies.names(node, ratios == null ? null : ratios.get(node)))
                    .sum();
            tried += honest.size();
        }
        percent.put(figure, 100 * named / tried);
    }

    private void measurePlainQueries() {
        Map<SimNode, Map<SimNode, Long>> links = sim.network.delays();
        Map<SimNode, Map<SimNode, Long>> delays = new HashMap<>();
        links.keySet().forEach(node -> delays.put(node, leastDelays(node, links)));
        int named = 0;
        int tried = 0;
        for (SimNode author : authors.subList(0, Math.min(authors.size(), full ? size : 20))) {
            author.client().query("plain " + author);
            sim.run(Duration.ofMillis(200));
            List<WireLog.Copy> copies = log.queries.get("plain " + author);
            assertThat(copies)
                    .as("every copy is the same bytes, so only their times tell anything")
                    .hasSizeGreaterThanOrEqualTo(size)
                    .allMatch(copy -> Arrays.equals(
                            copy.packet().bytes(), copies.get(0).packet().bytes()));
            for (Set<SimNode> draw : draws.subList(0, Math.min(5, draws.size()))) {
                tried += draw.contains(author) ? 0 : 1;
                named += Spies.originOf(copies, draw, links, delays).equals(author) ? 1 : 0;
            }
        }
        percent.put("a plain query", 100.0 * named / tried);
    }

    private static Map<SimNode, Long> leastDelays(SimNode from, Map<SimNode, Map<SimNode, Long>> links) {
        Map<SimNode, Long> least = new HashMap<>();
        Queue<Map.Entry<SimNode, Long>> frontier = new PriorityQueue<>(Map.Entry.comparingByValue());
        for (frontier.add(Map.entry(from, 0L)); !frontier.isEmpty(); ) {
            Map.Entry<SimNode, Long> next = frontier.remove();
            if (least.putIfAbsent(next.getKey(), next.getValue()) == null) {
                links.get(next.getKey())
                        .forEach((node, delay) -> frontier.add(Map.entry(node, next.getValue() + delay)));
            }
        }
        return least;
    }

    /** Every author is one end of a channel that carries 8,000 bytes each way. */
    private void measureChannels() {
        log.toBreak = chain -> false;
        sim.run(seconds(20));
        List<SimNode> ends = authors.subList(0, authors.size() / 2 * 2);
        List<SimChannel> channels = new ArrayList<>();
        for (int index = 0; index < ends.size(); index += 2) {
            channels.add(SimChannel.listen(ends.get(index), "inbox" + index, USUAL, noise(8000)));
            sim.run(seconds(cover ? 1 : 0));
            channels.add(SimChannel.open(ends.get(index + 1), "inbox" + index, "", USUAL, noise(8000)));
        }
        finish(seconds(60), channels.toArray(SimChannel[]::new));
        assertThat(channels).allMatch(channel -> channel.code() == 0);
        // A chain that is built for a channel shows itself by its traffic. One with cover does when it is broken for a
        // moment, as the channel then stops.
        if (!cover || acts.equals("break")) {
            named("a channel's end", ends, null);
            return;
        }
        Map<SimNode, List<Long>> appearances = new LinkedHashMap<>();
        for (int index = 0; index < ends.size(); index++) {
            SimNode proxy = log.chains.get(ends.get(index)).proxy();
            LookupTag tag =
                    LookupTag.of(SimClient.key("inbox" + index / 2 * 2).verifyingKey(), SimProcess.EPOCH_MILLIS);
            appearances.put(
                    ends.get(index),
                    log.joins.getOrDefault(tag, List.of()).stream()
                            .filter(cell -> cell.from().equals(proxy))
                            .map(WireLog.Copy::nanos)
                            .distinct()
                            .toList());
        }
        assertThat(appearances.values()).anyMatch(times -> !times.isEmpty());
        named("a channel's end", ends, new Evidence(log.chains, appearances, Map.of()).ratios(Integer.MAX_VALUE));
    }
}
