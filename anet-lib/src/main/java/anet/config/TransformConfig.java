package anet.config;

import anet.base.AnetException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A parsed DataTransform element of anet.xml: a format that a connection's data is encoded in, and its settings from
 * args such as {@code --level=3}.
 */
public record TransformConfig(ModuleConfig module, Map<String, String> settings, int order) {
    public static final int MAX_PER_CONNECTION = 4;

    /** Returns a connection's transforms, sorted by their {@code order} attribute and then by position in the file. */
    static List<TransformConfig> allOf(Element connection) throws AnetException {
        List<TransformConfig> all = new ArrayList<>();
        for (Element element : connection.all("DataTransform")) {
            String order = element.attribute("order", "-1").strip();
            if (!order.matches("[-+]?\\d{1,9}")) {
                throw element.problem("order is '" + order + "', not a whole number", "");
            } else if (all.size() == MAX_PER_CONNECTION) {
                throw element.problem("a connection takes up to " + MAX_PER_CONNECTION + " of these", "");
            }
            ModuleConfig module = ModuleConfig.of(element);
            all.add(new TransformConfig(module, settings(module), Integer.parseInt(order)));
        }
        all.sort(Comparator.comparingInt(TransformConfig::order));
        return all;
    }

    private static Map<String, String> settings(ModuleConfig module) throws AnetException {
        Map<String, String> settings = new LinkedHashMap<>();
        Deque<String> words = new ArrayDeque<>(module.args());
        while (!words.isEmpty()) {
            String word = words.remove();
            if (!word.startsWith("--")) {
                throw module.element().problem("args: '" + word + "' is no setting", "write them as --level=3");
            }
            String[] parts = word.substring(2).split("=", 2);
            boolean valueFollows = !words.isEmpty() && !words.element().startsWith("--");
            settings.put(parts[0], parts.length == 2 ? parts[1] : valueFollows ? words.remove() : "");
        }
        return settings;
    }
}
