package anet.filter;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.RateLimiter;
import anet.crypto.VerifyingKey;
import anet.packet.Aip;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import anet.packet.ServiceSet;
import anet.packet.Services;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The parsed rules of a {@link RulesFilter}, which say whether a packet is refused. Each rule is a keyword with a
 * value, and has the same form in the filter's args and in the requirements that peers are sent.
 */
final class RuleSet {
    static final String SERVICES = "services";
    static final String DENY = "deny";
    static final String PUBLISHER = "publisher";
    static final String RATE = "max-rate";

    /** The entries that concern what peers send. */
    final List<String> forPeers = new ArrayList<>();

    long bytesPerSecond = Long.MAX_VALUE;

    private final Map<String, ServiceSet> services = new LinkedHashMap<>();
    private final List<DenyRule> denyRules = new ArrayList<>();
    private final Map<Integer, Set<VerifyingKey>> publishers = new HashMap<>();

    void add(String word, String value) throws AnetException {
        switch (word) {
            case SERVICES -> services.put(value, ServiceSet.parse(value));
            case DENY -> denyRules.add(DenyRule.parse(value));
            case PUBLISHER -> addPublisher(value);
            case RATE -> {
                bytesPerSecond = value.matches("\\d{1,18}") ? Long.parseLong(value) : 0;
                RateLimiter.checkRate("--" + RATE, bytesPerSecond);
            }
            default -> throw Failure.INVALID.because("there is no rule '" + word + "'");
        }
        if (!word.equals(DENY) || denyRules.get(denyRules.size() - 1).incoming()) {
            forPeers.add(word + " " + value);
        }
    }

    private void addPublisher(String value) throws AnetException {
        if (!value.matches("\\d{1,6}:.+")) {
            throw Failure.INVALID.because(
                    "--publisher is '" + value + "', not SERVICE:PUBLIC",
                    "'anetctl key show NAME' prints a public key");
        }
        String[] parts = value.split(":", 2);
        int service = Integer.parseInt(parts[0]);
        Services.check(service);
        publishers.computeIfAbsent(service, unused -> new HashSet<>()).add(VerifyingKey.parse(parts[1]));
    }

    /**
     * The rule that the packet breaks, if any. A chunk breaks none: only the chunks of a record that passed are
     * fetched.
     */
    Optional<String> brokenRule(Aip packet, boolean comingIn) {
        if (packet.type() == PacketType.CHUNK) {
            return Optional.empty();
        }
        PacketView view;
        try {
            view = PacketView.of(packet);
        } catch (MalformedException e) {
            return Optional.of("it is not a record");
        }
        for (Map.Entry<String, ServiceSet> allowed : services.entrySet()) {
            if (!allowed.getValue().contains(view.service())) {
                return Optional.of("--services " + allowed.getKey());
            }
        }
        Set<VerifyingKey> signers = publishers.get(view.service());
        if (signers != null && !signers.contains(view.publisher())) {
            return Optional.of("service " + view.service() + " takes only records signed by a listed --publisher");
        }
        for (DenyRule denyRule : denyRules) {
            if (denyRule.refuses(view, comingIn)) {
                return Optional.of("--deny " + denyRule.text());
            }
        }
        return Optional.empty();
    }
}
