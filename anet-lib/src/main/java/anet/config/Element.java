package anet.config;

import anet.base.AnetException;
import anet.base.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One XML element of a configuration file, with its position in the file's text.
 *
 * @param start the offset of its {@code <}
 * @param contentStart the offset after its start tag
 * @param end the offset after its last {@code >}
 */
public record Element(
        String name,
        Map<String, String> attributes,
        List<Element> children,
        String source,
        int line,
        int start,
        int contentStart,
        int end) {

    public String attribute(String attribute, String fallback) {
        return attributes.getOrDefault(attribute, fallback);
    }

    public List<Element> all(String childName) {
        return children.stream().filter(child -> child.name.equals(childName)).toList();
    }

    public Optional<Element> first(String childName) {
        return all(childName).stream().findFirst();
    }

    /** Creates an element that is not part of any file, and so has no position. */
    public static Element loose(String name, Map<String, String> attributes, List<Element> children) {
        return new Element(name, attributes, children, "", 0, 0, 0, 0);
    }

    /** This element and all inside it, in the order of the text. */
    public Stream<Element> tree() {
        return Stream.concat(Stream.of(this), children.stream().flatMap(Element::tree));
    }

    /** The child that is, or holds, a descendant. */
    Element childAround(Element descendant) {
        return children.stream()
                .filter(child -> child.start <= descendant.start && descendant.start < child.end)
                .findFirst()
                .orElseThrow();
    }

    Element withoutRunTime() {
        Map<String, String> kept = new LinkedHashMap<>(attributes);
        kept.keySet().removeAll(Schema.RUN_TIME);
        return loose(name, kept, children.stream().map(Element::withoutRunTime).toList());
    }

    String toXml() {
        StringBuilder xml = new StringBuilder("<" + name);
        attributes.forEach((attribute, value) -> xml.append(" " + attribute + "=" + ConfigFile.quote(value)));
        return xml
                + (children.isEmpty()
                        ? "/>"
                        : children.stream()
                                .map(child -> child.toXml().indent(2))
                                .collect(Collectors.joining("", ">\n", "</" + name + ">")));
    }

    Json toJson() {
        Json values = new Json();
        attributes.forEach(values::put);
        return new Json()
                .put("element", name)
                .put("attributes", values)
                .put("children", children.stream().map(Element::toJson).toList());
    }

    /** An error that names the file, the line and this element. */
    public AnetException problem(String message, String hint) {
        return ConfigError.in(this, message, hint);
    }
}
