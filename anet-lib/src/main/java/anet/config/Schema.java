package anet.config;

import anet.base.AnetException;
import anet.base.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Checks a configuration's elements and attributes against the rules of anet.dtd. The rules are repeated in code so
 * that an error can name its line and the nearest valid spelling.
 */
final class Schema {
    /** The attributes that the node sets itself at run time. In a file they are ignored. */
    static final Set<String> RUN_TIME = Set.of("id", "status", "inBuffer", "outBuffer");

    private static final int MANY = Integer.MAX_VALUE;
    private static final List<String> RIGHTS = List.of("r", "w", "rw", "no_access", "no_change");

    private record Child(String name, int min, int max) {}

    private record Rule(List<String> required, List<String> optional, List<Child> children) {}

    private static final Rule MODULE = rule("module", "args access");
    private static final Map<String, Rule> RULES = Map.ofEntries(
            Map.entry(
                    "ANet",
                    rule(
                            "",
                            "name access",
                            new Child("ClientConnection", 1, MANY),
                            new Child("BandwidthManager", 1, 1),
                            new Child("ClusterGroup", 1, MANY),
                            new Child("CoreModules", 1, 1),
                            new Child("Cluster", 1, MANY))),
            Map.entry("ClusterGroup", rule("name module", "args access", new Child("ClusterRef", 1, MANY))),
            Map.entry("ClusterRef", rule("name", "")),
            Map.entry("CoreModules", rule("", "access", new Child("CoreModule", 1, MANY))),
            Map.entry(
                    "Cluster",
                    rule("name", "id access", new Child("HandshakeProtocol", 1, 1), new Child("ClusterFilter", 0, 1))),
            Map.entry(
                    "HandshakeProtocol",
                    rule("module", "args minConnections maxConnections access", new Child("Connection", 0, MANY))),
            Map.entry(
                    "Connection",
                    rule(
                            "",
                            "id status inBuffer outBuffer access",
                            new Child("PacketProtocol", 0, 1),
                            new Child("ConnectionProtocol", 1, 1),
                            new Child("DataTransform", 0, MANY))),
            Map.entry("ConnectionProtocol", rule("module peerID", "args subnet id access")),
            Map.entry("DataTransform", rule("module", "args order access")));

    private Schema() {}

    private static Rule rule(String required, String optional, Child... children) {
        return new Rule(words(required), words(optional), List.of(children));
    }

    private static List<String> words(String text) {
        return text.isEmpty() ? List.of() : List.of(text.split(" ", -1));
    }

    /** Maps {@code HandshakingProtocol} to {@code HandshakeProtocol}; the original design uses both spellings. */
    static String canonical(String name) {
        return name.equals("HandshakingProtocol") ? "HandshakeProtocol" : name;
    }

    /** The position of a kind of child in the order that the DTD requires inside its parent. */
    static int rank(String parent, String child) {
        return RULES.getOrDefault(parent, MODULE).children.stream()
                .map(Child::name)
                .toList()
                .indexOf(canonical(child));
    }

    static void check(Element root) throws AnetException {
        if (!root.name().equals("ANet")) {
            throw root.problem("the root element must be <ANet>", "");
        }
        checkTree(root);
    }

    private static void checkTree(Element element) throws AnetException {
        Rule rule = RULES.getOrDefault(element.name(), MODULE);
        checkAttributes(element, rule);
        List<String> allowed = rule.children.stream().map(Child::name).toList();
        for (Element child : element.children()) {
            if (!allowed.contains(child.name())) {
                throw child.problem(
                        "not allowed inside <" + element.name() + ">", Spelling.suggest(child.name(), allowed));
            }
            checkTree(child);
        }
        for (Child child : rule.children) {
            List<Element> found = element.all(child.name);
            if (found.size() < child.min) {
                throw element.problem("needs a <" + child.name + ">", "");
            }
            if (found.size() > child.max) {
                throw found.get(child.max).problem("only one is allowed inside <" + element.name() + ">", "");
            }
        }
    }

    private static void checkAttributes(Element element, Rule rule) throws AnetException {
        List<String> allowed = new ArrayList<>(rule.required);
        allowed.addAll(rule.optional);
        for (String name : element.attributes().keySet()) {
            if (!allowed.contains(name)) {
                throw element.problem("unknown attribute '" + name + "'", Spelling.suggest(name, allowed));
            }
        }
        for (String name : rule.required) {
            if (element.attribute(name, "").isBlank()) {
                throw element.problem("needs the attribute '" + name + "'", "");
            }
        }
        String access = element.attribute("access", "no_change").strip();
        if (!RIGHTS.contains(access)) {
            throw element.problem("unknown access '" + access + "'", Spelling.suggest(access, RIGHTS));
        }
    }
}
