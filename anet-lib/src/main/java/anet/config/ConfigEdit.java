package anet.config;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A client's change to one element of the configuration: a set, an add or a remove. The same edit can be applied both
 * to the running configuration and to anet.xml.
 */
public final class ConfigEdit {
    private static final Pattern ATTRIBUTE =
            Pattern.compile("(.*?)(/?)/\\s*(?:@|attribute::)([A-Za-z_][\\w.-]*)\\s*", Pattern.DOTALL);

    @FunctionalInterface
    private interface Action {
        ConfigFile apply(ConfigFile file, Element element) throws AnetException;
    }

    private final Element root;
    private final Element target;
    /** The name of the element that is added, or else of the target. */
    private final String subject;

    private final boolean removes;
    private final Action action;

    private ConfigEdit(Element root, Element target, String subject, boolean removes, Action action) {
        this.root = root;
        this.target = target;
        this.subject = subject;
        this.removes = removes;
        this.action = action;
    }

    /** Returns an edit that sets an attribute, which need not exist yet. An empty value removes the attribute. */
    public static ConfigEdit set(Element root, ConfigView view, String xpath, String value) throws AnetException {
        Matcher parts = ATTRIBUTE.matcher(xpath);
        if (!parts.matches()) {
            throw Failure.INVALID.because(xpath + " does not name an attribute", "end it in /@NAME");
        }
        String name = parts.group(3);
        Element target = view.element(parts.group(1) + (parts.group(2).isEmpty() ? "" : "//*[@" + name + "]"));
        if (Schema.RUN_TIME.contains(name)) {
            throw Failure.REFUSED.because("'" + name + "' is a run-time attribute, which the node sets itself");
        }
        return new ConfigEdit(root, target, target.name(), false, (file, element) -> {
            ConfigFile changed = file.set(element, name, value);
            if (Access.widens(file.root(), changed.root())) {
                throw Failure.REFUSED.because(
                        "clients may narrow an access right, but not widen one",
                        "edit anet.xml, and send the daemon SIGHUP");
            }
            return changed;
        });
    }

    public static ConfigEdit add(Element root, ConfigView view, String xpath, String xml) throws AnetException {
        Element child = XmlReader.read(xml.isBlank() ? "<" : xml, "the XML").withoutRunTime();
        return new ConfigEdit(
                root, view.element(xpath), child.name(), false, (file, element) -> file.add(element, child.toXml()));
    }

    public static ConfigEdit remove(Element root, ConfigView view, String xpath) throws AnetException {
        if (ATTRIBUTE.matcher(xpath).matches()) {
            return set(root, view, xpath, "");
        }
        Element target = view.element(xpath);
        if (target.start() == root.start()) {
            throw Failure.INVALID.because("<ANet> is the whole configuration, and cannot be removed");
        }
        return new ConfigEdit(root, target, target.name(), true, ConfigFile::remove);
    }

    /** The name of the element that is changed, added or removed. */
    public String subject() {
        return subject;
    }

    /** Makes the change to the same element of a file, within that file's rights. */
    public ConfigFile applyTo(ConfigFile file) throws AnetException {
        Optional<Element> found = counterpart(root, file.root());
        if (found.isEmpty() && removes) {
            return file;
        }
        Element element = found.orElseThrow(() -> Failure.REFUSED.because(
                "that <" + target.name() + "> is not in anet.xml, so the change cannot be saved",
                "it was added without --save, or the file has been edited since"));
        for (Element touched : removes ? element.tree().toList() : List.of(element)) {
            Access.of(file.root(), touched)
                    .requireWrite((touched.equals(element) ? "" : "all that is inside ") + "<" + element.name() + ">");
        }
        return action.apply(file, element);
    }

    /**
     * Finds the target in another file's tree. Each element on the way is matched by its identifying attributes and not
     * by position, since the file may have other elements before it.
     */
    private Optional<Element> counterpart(Element here, Element there) {
        if (here.start() == target.start()) {
            return Optional.of(there);
        }
        Element next = here.childAround(target);
        long earlier = here.children().stream()
                .filter(child -> child.start() < next.start() && identity(child).equals(identity(next)))
                .count();
        return there.children().stream()
                .filter(child -> identity(child).equals(identity(next)))
                .skip(earlier)
                .findFirst()
                .flatMap(child -> counterpart(next, child));
    }

    private static List<String> identity(Element element) {
        Element named = element.first("ConnectionProtocol").orElse(element);
        return switch (element.name()) {
            case "Connection" -> List.of(element.name(), named.attribute("module", ""), named.attribute("peerID", ""));
            case "ClientConnection", "CoreModule", "DataTransform" ->
                List.of(element.name(), element.attribute("module", ""));
            default -> List.of(element.name(), element.attribute("name", ""));
        };
    }
}
