package anet.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.SavedText;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The text of anet.xml together with its parsed elements. An edit changes only the text that it is about, so the
 * operator's comments, layout, line ends and encoding stay. Each edit returns a new {@code ConfigFile}, whose elements
 * are new too.
 */
public final class ConfigFile {
    private static final Pattern ATTRIBUTE = Pattern.compile("\\s+([^\\s=]+)\\s*=\\s*(\"[^\"]*\"|'[^']*')");
    /** Matches an XML comment that follows a tag on the same line, and so belongs to that tag. */
    private static final Pattern TRAILING_COMMENT = Pattern.compile("[ \\t]*<!--.*?-->", Pattern.DOTALL);

    private static final String INDENT = "  ";

    private final SavedText saved;
    private final Element root;

    private ConfigFile(SavedText saved, String source) throws AnetException {
        this.saved = saved;
        this.root = XmlReader.read(saved.text(), source);
        Schema.check(root);
    }

    public static ConfigFile read(Path file) throws AnetException {
        return new ConfigFile(SavedText.read(file), file.toString());
    }

    /** @param source names the text in errors */
    public static ConfigFile of(SavedText saved, String source) throws AnetException {
        return new ConfigFile(saved, source);
    }

    public static ConfigFile parse(String text, String source) throws AnetException {
        return new ConfigFile(new SavedText(text, UTF_8, false), source);
    }

    public Element root() {
        return root;
    }

    public byte[] toBytes() {
        return saved.toBytes();
    }

    /** Sets an attribute; an empty value removes it. */
    public ConfigFile set(Element element, String name, String value) throws AnetException {
        Matcher attribute = ATTRIBUTE.matcher(saved.text()).region(element.start(), element.contentStart());
        int last = element.start() + 1 + tagName(element).length();
        while (attribute.find()) {
            if (attribute.group(1).equals(name)) {
                return value.isEmpty()
                        ? splice(attribute.start(), attribute.end(), "")
                        : splice(attribute.start(2), attribute.end(2), quote(value));
            }
            last = attribute.end();
        }
        return value.isEmpty() ? this : splice(last, last, " " + name + "=" + quote(value));
    }

    /** Adds {@code xml} to {@code parent}, indented below it, as late as the DTD allows. */
    public ConfigFile add(Element parent, String xml) throws AnetException {
        String text = saved.text();
        String newline = text.contains("\r\n") ? "\r\n" : text.contains("\r") ? "\r" : "\n";
        String margin = newline + text.substring(marginStart(parent.start()), parent.start());
        String block = xml.lines().map(line -> margin + INDENT + line).collect(Collectors.joining());
        if (parent.contentStart() == parent.end()) {
            return splice(parent.end() - 2, parent.end(), ">" + block + margin + "</" + tagName(parent) + ">");
        }
        int rank = Schema.rank(parent.name(), xml.substring(1).split("[\\s/>]", 2)[0]);
        int after = parent.contentStart();
        for (Element child : parent.children()) {
            if (rank >= 0 && Schema.rank(parent.name(), child.name()) > rank) {
                Matcher comment = TRAILING_COMMENT.matcher(text).region(after, child.start());
                int at = comment.lookingAt() ? comment.end() : after;
                return splice(at, at, block);
            }
            after = child.end();
        }
        int contentEnd = text.substring(0, text.lastIndexOf('<', parent.end() - 1))
                .stripTrailing()
                .length();
        return splice(contentEnd, contentEnd, block);
    }

    /** Removes an element, with its line if it starts one. */
    public ConfigFile remove(Element element) throws AnetException {
        int start = marginStart(element.start());
        start -= saved.text().startsWith("\n", start - 1) ? 1 : 0;
        start -= saved.text().startsWith("\r", start - 1) ? 1 : 0;
        return splice(start, element.end(), "");
    }

    /** An attribute value with its quotes, in ASCII so that it fits any encoding. */
    public static String quote(String value) {
        StringBuilder out = new StringBuilder("\"");
        value.codePoints()
                .forEach(point -> out.append(
                        switch (point) {
                            case '&' -> "&amp;";
                            case '<' -> "&lt;";
                            case '"' -> "&quot;";
                            default -> point < ' ' || point > '~' ? "&#" + point + ";" : Character.toString(point);
                        }));
        return out.append('"').toString();
    }

    private String tagName(Element element) {
        return saved.text()
                .substring(element.start() + 1, element.contentStart())
                .split("[\\s/>]", 2)[0];
    }

    private int marginStart(int offset) {
        int start = offset;
        while (start > 0 && " \t".indexOf(saved.text().charAt(start - 1)) >= 0) {
            start--;
        }
        return start;
    }

    private ConfigFile splice(int start, int end, String replacement) throws AnetException {
        String text = saved.text();
        return new ConfigFile(
                saved.withText(text.substring(0, start) + replacement + text.substring(end)), root.source());
    }
}
