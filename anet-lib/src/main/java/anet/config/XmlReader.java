package anet.config;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.XMLReader;
import org.xml.sax.ext.Attributes2;
import org.xml.sax.ext.DefaultHandler2;

/**
 * Parses XML text into {@link Element}s that know their offsets in the text. The JDK's parser checks the syntax but
 * reports no offsets, so each tag that it reports is found again by a scan. No entity may be declared, and nothing
 * outside the text is read.
 */
final class XmlReader extends DefaultHandler2 {
    private static final int MAX_DEPTH = 16;
    private static final Pattern MARKUP = Pattern.compile(
            "<!--.*?-->|<\\?.*?\\?>|<!\\[CDATA\\[.*?]]>|<!(?:[^<>\"']++|\"[^\"]*+\"|'[^']*+')*+|(<(?:[^>\"']++|\"[^\"]*+\"|'[^']*+')*+>)",
            Pattern.DOTALL);

    private record OpenElement(
            String name,
            Map<String, String> attributes,
            List<Element> children,
            int line,
            int start,
            int contentStart) {}

    private final String text;
    private final String source;
    private final Matcher markup;
    private final Deque<OpenElement> open = new ArrayDeque<>();
    private @Nullable Locator locator;
    private @Nullable Element root;

    private XmlReader(String text, String source) {
        this.text = text;
        this.source = source;
        this.markup = MARKUP.matcher(text);
    }

    static Element read(String text, String source) throws AnetException {
        if (text.isBlank()) {
            throw Failure.INVALID.because(source + ": the file is empty", "delete it, and anetd writes a new one");
        }
        XmlReader handler = new XmlReader(text, source);
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
            XMLReader reader = factory.newSAXParser().getXMLReader();
            reader.setContentHandler(handler);
            reader.setErrorHandler(handler);
            reader.setProperty("http://xml.org/sax/properties/declaration-handler", handler);
            // The XML declaration is disabled: the text is already decoded, and blank lines above the declaration would
            // trip the parser.
            reader.parse(new InputSource(new StringReader(text.replaceFirst("^(\\s*)<\\?xml(?=\\s)", "$1<?was"))));
        } catch (SAXParseException e) {
            throw ConfigError.atLine(source, e.getLineNumber(), AnetException.describe(e));
        } catch (SAXException | ParserConfigurationException | IOException e) {
            throw Failure.INVALID.because(source + ": " + AnetException.describe(e));
        }
        return requireNonNull(handler.root);
    }

    @Override
    public void setDocumentLocator(Locator given) {
        locator = given;
    }

    @Override
    public void startElement(String uri, String localName, String name, Attributes attributes) throws SAXException {
        if (open.size() == MAX_DEPTH) {
            throw problem("elements are nested more than " + MAX_DEPTH + " deep");
        }
        Map<String, String> values = new LinkedHashMap<>();
        for (int index = 0; index < attributes.getLength(); index++) {
            if (((Attributes2) attributes).isSpecified(index)) {
                values.put(attributes.getQName(index), attributes.getValue(index));
            }
        }
        nextTag();
        int line = requireNonNull(locator).getLineNumber()
                - (int) markup.group().lines().count()
                + 1;
        open.push(new OpenElement(name, values, new ArrayList<>(), line, markup.start(), markup.end()));
    }

    @Override
    public void endElement(String uri, String localName, String name) {
        OpenElement done = open.pop();
        if (!text.startsWith("/>", done.contentStart - 2)) {
            nextTag();
        }
        root = new Element(
                Schema.canonical(done.name),
                Collections.unmodifiableMap(done.attributes),
                List.copyOf(done.children),
                source,
                done.line,
                done.start,
                done.contentStart,
                markup.end());
        if (!open.isEmpty()) {
            open.element().children.add(root);
        }
    }

    @Override
    public void characters(char[] characters, int start, int length) throws SAXException {
        String stray = SavedText.trim(new String(characters, start, length));
        if (!stray.isEmpty()) {
            throw problem(
                    "<" + open.element().name + "> holds the text '" + stray + "', but settings go in attributes");
        }
    }

    @Override
    public void internalEntityDecl(String name, String value) throws SAXException {
        throw problem("entity '" + name + "' is declared, and entities are never resolved");
    }

    @Override
    public void externalEntityDecl(String name, String publicId, String systemId) throws SAXException {
        internalEntityDecl(name, "");
    }

    @Override
    public void skippedEntity(String name) throws SAXException {
        throw problem("entity '" + name + "' is used, and entities are never resolved");
    }

    private void nextTag() {
        boolean found = markup.find();
        while (found && markup.group(1) == null) {
            found = markup.find();
        }
    }

    private SAXParseException problem(String message) {
        return new SAXParseException(message, locator);
    }
}
