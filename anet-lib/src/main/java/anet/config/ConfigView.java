package anet.config;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathFactoryConfigurationException;
import javax.xml.xpath.XPathNodes;
import org.w3c.dom.Attr;
import org.w3c.dom.Document;

/**
 * Evaluates a client's XPath on the part of the configuration that clients may see. What they may not read is left out
 * of the document, so no XPath can reveal it. An unreadable element appears, by its name alone, only if it contains a
 * readable element.
 */
public final class ConfigView {
    private static final String ORIGIN = "origin";
    private static final String ORDER = "order";
    private static final int MAX_XPATH_CHARS = 1024;
    /** The deepest nesting of XPath predicates. Each level multiplies the work, which runs on the event loop. */
    private static final int MAX_NESTING = 2;

    /** Supplies the attributes and elements that only a running node knows. */
    public interface Live {
        Map<String, String> attributes(Element element);

        /** Elements that are in no file. */
        List<Element> children(Element element);
    }

    private final Document document;
    private final Live live;
    private final boolean forWriting;

    /** @param forWriting whether elements that may be written but not read appear too, by their names alone */
    public ConfigView(Element root, Live live, boolean forWriting) {
        this.live = live;
        this.forWriting = forWriting;
        try {
            document = DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .newDocument();
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("every JDK can make an empty document", e);
        }
        show(root, Access.DEFAULT, true).ifPresent(document::appendChild);
    }

    private Optional<org.w3c.dom.Node> show(Element element, Access inherited, boolean configured) {
        Access access = inherited.inside(element);
        org.w3c.dom.Element shown = document.createElement(element.name());
        Map<String, String> attributes = new LinkedHashMap<>();
        if (access.read()) {
            attributes.putAll(element.attributes());
            if (configured) {
                attributes.keySet().removeAll(Schema.RUN_TIME);
                attributes.putAll(live.attributes(element));
            }
        }
        attributes.forEach(shown::setAttribute);
        shown.setUserData(ORDER, attributes.keySet().toArray(String[]::new), null);
        shown.setUserData(ORIGIN, configured ? element : null, null);
        element.children().forEach(child -> show(child, access, configured).ifPresent(shown::appendChild));
        if (configured && access.read()) {
            live.children(element).forEach(child -> show(child, access, false).ifPresent(shown::appendChild));
        }
        return access.read() || (forWriting && access.write()) || shown.hasChildNodes()
                ? Optional.of(shown)
                : Optional.empty();
    }

    /** One entry for each match: XML, or the bare value of an attribute or an expression; or else JSON. */
    public List<String> get(String xpath, boolean json) throws AnetException {
        Object result = evaluate(xpath);
        if (!(result instanceof XPathNodes nodes)) {
            Object value = result instanceof Double number && number == Math.rint(number) && !number.isInfinite()
                    ? (Object) number.longValue()
                    : result;
            return List.of(json ? new Json().put("value", value).toString() : value.toString());
        }
        List<String> matches = new ArrayList<>();
        for (org.w3c.dom.Node node : nodes) {
            if (node instanceof Attr attribute) {
                matches.add(
                        json
                                ? new Json()
                                        .put("attribute", attribute.getName())
                                        .put("value", attribute.getValue())
                                        .toString()
                                : attribute.getValue());
            } else if (node.hasChildNodes() || !(node instanceof Document)) {
                Element element = copy(node instanceof Document ? node.getFirstChild() : node);
                matches.add(json ? element.toJson().toString() : element.toXml());
            }
        }
        if (matches.isEmpty()) {
            throw nothing(xpath);
        }
        return matches;
    }

    private static Element copy(org.w3c.dom.Node shown) {
        Map<String, String> attributes = new LinkedHashMap<>();
        for (String name : (String[]) shown.getUserData(ORDER)) {
            attributes.put(name, ((org.w3c.dom.Element) shown).getAttribute(name));
        }
        List<Element> children = new ArrayList<>();
        for (org.w3c.dom.Node child = shown.getFirstChild(); child != null; child = child.getNextSibling()) {
            children.add(copy(child));
        }
        return Element.loose(shown.getNodeName(), attributes, children);
    }

    /** The one element of the configuration that the XPath names. */
    public Element element(String xpath) throws AnetException {
        if (!(evaluate(xpath) instanceof XPathNodes nodes)) {
            throw Failure.INVALID.because(xpath + " is a value, not an element");
        } else if (nodes.size() == 0) {
            throw nothing(xpath);
        } else if (nodes.size() > 1) {
            throw Failure.INVALID.because(
                    xpath + " matches " + nodes.size() + " elements, and a change takes one",
                    "narrow it, as in Cluster[@name=\"main\"] or Connection[2]");
        }
        org.w3c.dom.Node node = nodes.iterator().next();
        if (!(node instanceof org.w3c.dom.Element)) {
            throw Failure.INVALID.because(xpath + " is not an element");
        } else if (node.getUserData(ORIGIN) instanceof Element element) {
            return element;
        }
        throw Failure.REFUSED.because(
                xpath + " is a link that was made at run time, and is not configured",
                "'anetctl peers remove' ends one");
    }

    private static AnetException nothing(String xpath) {
        return Failure.NOT_FOUND.because(
                "nothing that clients may see matches " + xpath, "'anetctl config get' prints all that they may read");
    }

    private Object evaluate(String xpath) throws AnetException {
        if (xpath.length() > MAX_XPATH_CHARS) {
            throw Failure.INVALID.because("the XPath is longer than " + MAX_XPATH_CHARS + " characters");
        }
        if (nesting(xpath) > MAX_NESTING) {
            throw Failure.INVALID.because("the XPath has predicates nested more than " + MAX_NESTING + " deep");
        }
        try {
            XPathFactory factory = XPathFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            XPath compiler = factory.newXPath();
            compiler.setXPathVariableResolver(unknown -> null);
            return compiler.evaluateExpression(xpath, document).value();
        } catch (XPathExpressionException | XPathFactoryConfigurationException | RuntimeException e) {
            throw Failure.INVALID.because(
                    "'" + xpath + "' is not a valid XPath: "
                            + AnetException.describe(e).replaceAll("[\\w.]+Exception: ", ""),
                    "for example /ANet/Cluster[@name=\"main\"]/HandshakeProtocol/@maxConnections");
        }
    }

    private static int nesting(String xpath) {
        int depth = 0;
        int deepest = 0;
        for (String bracket :
                xpath.replaceAll("'[^']*'|\"[^\"]*\"|[^\\[\\]]", "").split("", -1)) {
            depth += bracket.equals("[") ? 1 : -1;
            deepest = Math.max(deepest, depth);
        }
        return deepest;
    }
}
