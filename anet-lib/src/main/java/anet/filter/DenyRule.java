package anet.filter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.base.Units;
import anet.packet.ServiceSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * One {@code --deny} rule of the {@link RulesFilter}: a comma-separated list of conditions. A packet is refused if it
 * meets all of them.
 */
record DenyRule(String text, boolean incoming, boolean outgoing, List<Predicate<PacketView>> conditions) {
    private static final String CONTAINS = "contains=";
    private static final List<String> WORDS = List.of("in", "out", "service", "type", "over", "contains");
    private static final List<String> KINDS = List.of(PacketView.QUERY, PacketView.RECORD, PacketView.CHANNEL);

    static DenyRule parse(String text) throws AnetException {
        List<Predicate<PacketView>> conditions = new ArrayList<>();
        Set<String> directions = new HashSet<>();
        try {
            for (String rest = text; !rest.isEmpty(); ) {
                // A comma before a digit is inside a list of services.
                String[] parts = rest.startsWith(CONTAINS) ? new String[] {rest} : rest.split(",(?!\\d)", 2);
                if (parts[0].equals("in") || parts[0].equals("out")) {
                    directions.add(parts[0]);
                } else {
                    conditions.add(condition(parts[0]));
                }
                rest = parts.length == 1 ? "" : parts[1];
            }
        } catch (AnetException e) {
            throw e.about("--deny " + text);
        } catch (IllegalArgumentException e) {
            throw Failure.INVALID.because("--deny " + text + ": " + e.getMessage());
        }
        if (text.isEmpty()) {
            throw Failure.INVALID.because("--deny needs a condition", "for example --deny service=7,over=1K");
        }
        return new DenyRule(text, !directions.equals(Set.of("out")), !directions.equals(Set.of("in")), conditions);
    }

    private static Predicate<PacketView> condition(String text) throws AnetException {
        String[] parts = text.split("=", 2);
        if (!WORDS.contains(parts[0])) {
            throw Failure.INVALID.because(
                    "there is no condition '" + parts[0] + "'", Spelling.suggest(parts[0], WORDS));
        }
        String value = parts.length == 1 ? "" : parts[1];
        if (value.isEmpty()) {
            throw Failure.INVALID.because(parts[0] + " needs a value");
        }
        switch (parts[0]) {
            case "service" -> {
                ServiceSet services = ServiceSet.parse(value);
                return packet -> services.contains(packet.service());
            }
            case "over" -> {
                long limit = Units.size(value);
                return packet -> packet.size() > limit;
            }
            case "type" -> {
                if (!KINDS.contains(value) && !value.matches("12[89]|1[3-9]\\d|2[0-4]\\d|25[0-5]")) {
                    throw Failure.INVALID.because(
                            "there is no type '" + value + "'",
                            "give query, record, channel, or a plug-in's number from 128 to 255");
                }
                return packet -> packet.kind().equals(value);
            }
            case "contains" -> {
                String bytes = new String(value.getBytes(UTF_8), ISO_8859_1);
                return packet -> packet.contains(bytes);
            }
            default -> throw Failure.INVALID.because(parts[0] + " takes no value");
        }
    }

    boolean refuses(PacketView packet, boolean comingIn) {
        return (comingIn ? incoming : outgoing) && conditions.stream().allMatch(condition -> condition.test(packet));
    }
}
