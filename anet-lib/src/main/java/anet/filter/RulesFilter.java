package anet.filter;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.Parsers;
import anet.module.ClusterFilter;
import anet.module.Connection;
import anet.module.SecurityRequirement;
import anet.packet.Aip;
import anet.packet.PacketType;
import anet.packet.Services;
import io.netty.util.concurrent.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The built-in {@code rules} cluster filter, which refuses packets by service, type, size, content, rate and publisher.
 * By default it announces its rules to peers, and disconnects a peer that keeps breaking them.
 */
public final class RulesFilter implements ClusterFilter {
    private static final String NAME = "rules";
    /**
     * For this long after the start, refused packets are dropped but earn no strikes, since peers may have sent them
     * before they heard of the new rules.
     */
    private static final long GRACE_NANOS = Duration.ofSeconds(30).toNanos();

    @Option(
            names = "--services",
            paramLabel = "LIST",
            description = "Refuse all other services than these, as in 1,7-9.")
    private List<String> services = new ArrayList<>();

    @Option(
            names = "--deny",
            paramLabel = "CONDITIONS",
            description =
                    "Refuse what meets all of: in, out, service=LIST, type=query|record|channel, over=SIZE, and last contains=TEXT. Commas go between them; may be repeated.")
    private List<String> denyRules = new ArrayList<>();

    @Option(
            names = "--publisher",
            paramLabel = "SERVICE:PUBLIC",
            description = "That service takes only records signed by the keys listed for it; may be repeated.")
    private List<String> publishers = new ArrayList<>();

    @Option(
            names = "--max-rate",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description =
                    "The most bytes a second on each link, in each direction (no limit). Senders are slowed to it.")
    private long maxRate = Long.MAX_VALUE;

    @Option(
            names = "--priority",
            paramLabel = "SERVICE=N",
            description = "When queries must be shed, those of the lowest N (0) go first; may be repeated.")
    private Map<Integer, Integer> priorities = new HashMap<>();

    @Option(
            names = "--strikes",
            paramLabel = "N",
            description = "Disconnect a peer at this many refused packets in a minute (100); 0 never does.")
    private int strikes = 100;

    @Option(names = "--keep-out", paramLabel = "DURATION", description = "How long such a peer is then refused (10m).")
    private Duration keepOut = Duration.ofMinutes(10);

    @Option(
            names = "--unannounced",
            description = "Don't tell peers the rules. They then send what is refused, and collect strikes for it.")
    private boolean unannounced;

    private final RuleSet rules = new RuleSet();
    private final Map<Connection, PeerBehaviour> behaviours = new WeakHashMap<>();
    private Context context;
    private long startedNanos;

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public String summary() {
        return "Refuses packets by service, type, size, content, rate and publisher, in and out.";
    }

    @Override
    public void checkArgs() throws AnetException {
        if (!services.isEmpty()) {
            rules.add(RuleSet.SERVICES, String.join(",", services));
        }
        for (String denyRule : denyRules) {
            rules.add(RuleSet.DENY, denyRule);
        }
        for (String publisher : publishers) {
            rules.add(RuleSet.PUBLISHER, publisher);
        }
        if (maxRate != Long.MAX_VALUE) {
            rules.add(RuleSet.RATE, Long.toString(maxRate));
        }
        for (int service : priorities.keySet()) {
            Services.check(service);
        }
        if (strikes < 0) {
            throw Failure.INVALID.because("--strikes cannot be negative");
        }
        if (!SecurityRequirement.fit(requirements())) {
            throw Failure.INVALID.because(
                    "peers can be told " + SecurityRequirement.MAX_COUNT + " rules, of "
                            + SecurityRequirement.MAX_DEFINITION_BYTES + " bytes each",
                    "give fewer or shorter ones, or add --unannounced");
        }
    }

    @Initializer
    @Override
    public void start(Context given) {
        context = given;
        startedNanos = given.steadyNanos();
    }

    @Override
    public List<SecurityRequirement> requirements() {
        return unannounced
                ? List.of()
                : rules.forPeers.stream()
                        .map(entry -> new SecurityRequirement(NAME, entry))
                        .toList();
    }

    /**
     * Always false. Having the same rule here is not enough: it may apply to incoming packets only, or be widened by
     * another rule.
     */
    @Override
    public boolean follows(SecurityRequirement requirement) {
        return false;
    }

    @Override
    public Optional<Promise> promise(String kind, List<String> definitions) throws AnetException {
        if (!kind.equals(NAME)) {
            return Optional.empty();
        }
        RuleSet theirs = new RuleSet();
        for (String definition : definitions) {
            String[] parts = definition.split(" ", 2);
            theirs.add(parts[0], parts.length == 1 ? "" : parts[1]);
        }
        return Optional.of(new Promise(packet -> theirs.brokenRule(packet, true).isEmpty(), theirs.bytesPerSecond));
    }

    @Override
    public Verdict incoming(Connection from, Aip packet) {
        long now = context.steadyNanos();
        PeerBehaviour peer = behaviours.computeIfAbsent(from, unused -> new PeerBehaviour());
        // Static data comes only when this node asks for it, so it is never dropped for its rate.
        boolean tooFast = maxRate != Long.MAX_VALUE
                && peer.exceeds(maxRate, context.traffic(from).bytesIn(), now)
                && packet.type() != PacketType.RECORD
                && packet.type() != PacketType.CHUNK;
        if (!tooFast && rules.brokenRule(packet, true).isEmpty()) {
            return Verdict.PASS;
        }
        boolean counts = strikes > 0 && (unannounced || now - startedNanos > GRACE_NANOS);
        return counts && peer.strike(now) >= strikes ? Verdict.DISCONNECT : Verdict.DROP;
    }

    @Override
    public Verdict outgoing(@Nullable Connection to, Aip packet) {
        return rules.brokenRule(packet, false).isEmpty() ? Verdict.PASS : Verdict.DROP;
    }

    @Override
    public String explain(Aip refused) {
        return rules.brokenRule(refused, false).orElse("");
    }

    @Override
    public long bytesPerSecond() {
        return maxRate;
    }

    @Override
    public Duration keepOut() {
        return keepOut;
    }

    /** Drops the packets of the lowest priority first, and chooses at random within a priority. */
    @Override
    public Optional<BitSet> shed(List<Aip> backlog, long bytes) {
        if (priorities.isEmpty()) {
            return Optional.empty();
        }
        Map<Integer, List<Integer>> levels = new TreeMap<>();
        for (int index = 0; index < backlog.size(); index++) {
            levels.computeIfAbsent(
                            priorities.getOrDefault(backlog.get(index).service(), 0), unused -> new ArrayList<>())
                    .add(index);
        }
        BitSet victims = new BitSet();
        long left = bytes;
        for (List<Integer> level : levels.values()) {
            while (left > 0 && !level.isEmpty()) {
                Collections.swap(level, context.random().nextInt(level.size()), level.size() - 1);
                int victim = level.remove(level.size() - 1);
                victims.set(victim);
                left -= backlog.get(victim).totalSize();
            }
        }
        return Optional.of(victims);
    }
}
