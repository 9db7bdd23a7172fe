package anet.core.query.question;

import anet.base.AnetException;
import anet.base.Failure;
import anet.module.Client;
import anet.packet.Topics;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Which topics each client listens for, and whether it takes queries or answers questions. */
public final class Subscriptions {
    private static final int MAX_PATTERNS = 256;
    private static final int MAX_RECENT = 256;

    /** @param patterns none for the whole service */
    private record Subscription(List<String> patterns, boolean answers) {
        boolean matches(String topic) {
            return patterns.isEmpty() || patterns.stream().anyMatch(pattern -> Topics.matches(pattern, topic));
        }
    }

    private final Map<Client, Subscription> byClient = new HashMap<>();
    private final Set<String> recent = new LinkedHashSet<>();

    public void subscribe(Client client, List<String> patterns, boolean answers) throws AnetException {
        if (patterns.size() > MAX_PATTERNS) {
            throw Failure.REFUSED.because("a listener has at most " + MAX_PATTERNS + " topics");
        }
        for (String pattern : patterns) {
            Topics.checkPattern(pattern);
        }
        byClient.put(client, new Subscription(patterns, answers));
    }

    public boolean has(Client client) {
        return byClient.containsKey(client);
    }

    public boolean takesQuery(Client client, String topic) {
        Subscription subscription = byClient.get(client);
        return subscription == null || (!subscription.answers && subscription.matches(topic));
    }

    boolean takesQuestion(Client client, String topic) {
        Subscription subscription = byClient.get(client);
        return subscription != null && subscription.answers && subscription.matches(topic);
    }

    public void gone(Client client) {
        byClient.remove(client);
    }

    /** Notes a topic that has passed this node. */
    public void saw(String topic) {
        if (!topic.isEmpty() && recent.add(topic) && recent.size() > MAX_RECENT) {
            recent.remove(recent.iterator().next());
        }
    }

    /** The topics that have lately passed, and those that clients listen for; for completion. */
    public Set<String> known() {
        Set<String> known = new TreeSet<>(recent);
        byClient.values().stream()
                .flatMap(subscription -> subscription.patterns.stream())
                .limit(MAX_RECENT)
                .forEach(known::add);
        return known;
    }
}
