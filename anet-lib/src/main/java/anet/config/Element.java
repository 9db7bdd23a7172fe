package anet.config;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One element of a configuration file, and where its text lies.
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

    /** An error that names the file, the line and this element. */
    public AnetException problem(String message, String hint) {
        return Failure.INVALID.because(source + ":" + line + ": <" + name + ">: " + message, hint);
    }
}
