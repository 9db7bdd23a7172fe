package anet.base;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Builds, parses and prints a JSON object with ordered fields. It uses Jackson's streaming layer, because databind
 * would double the start-up time of a command. A missing text, flag, object or list reads as empty or false. A number
 * must be present, unless the caller gives a fallback.
 */
public final class Json {
    private static final JsonFactory FACTORY = new JsonFactory();

    private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

    /** Sets a field to a {@code Json}, a collection, a number, a boolean, null, or the text of anything else. */
    public Json put(String name, @Nullable Object value) {
        fields.put(name, value);
        return this;
    }

    public Set<String> names() {
        return Collections.unmodifiableSet(fields.keySet());
    }

    public String text(String name) {
        return Objects.toString(fields.get(name), "");
    }

    /**
     * The number in a field, or 0 if the field is missing or holds anything else.
     *
     * @deprecated It hides a mistyped name. Use {@link #requiredNumber} or {@link #numberOr}.
     */
    @Deprecated
    public long number(String name) {
        return fields.get(name) instanceof Number number ? number.longValue() : 0;
    }

    /** @throws UncheckedIOException if the field is missing, or is no number */
    public long requiredNumber(String name) {
        if (fields.get(name) instanceof Number number) {
            return number.longValue();
        }
        throw new UncheckedIOException(Failure.FAILED.because(
                "the JSON field '" + name + "' is " + (fields.get(name) == null ? "missing" : "not a number")));
    }

    /**
     * The number in a field, or the fallback if the field is missing or null.
     *
     * @throws UncheckedIOException if the field holds anything else
     */
    public long numberOr(String name, long fallback) {
        return fields.get(name) == null ? fallback : requiredNumber(name);
    }

    public boolean flag(String name) {
        return fields.get(name) instanceof Boolean flag && flag;
    }

    public Json object(String name) {
        return fields.get(name) instanceof Json object ? object : new Json();
    }

    /** The members of an array that are of the given type. Whole numbers are parsed as {@code Long}. */
    public <T> List<T> list(String name, Class<T> type) {
        List<T> members = new ArrayList<>();
        if (fields.get(name) instanceof Collection<?> array) {
            for (Object member : array) {
                if (type.isInstance(member)) {
                    members.add(type.cast(member));
                }
            }
        }
        return members;
    }

    public static Json parse(String text) throws IOException {
        try (JsonParser parser = FACTORY.createParser(text)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw Failure.FAILED.because("expected a JSON object");
            }
            Json object = readObject(parser);
            if (parser.nextToken() != null) {
                throw Failure.FAILED.because("there is more after the JSON object");
            }
            return object;
        }
    }

    private static Json readObject(JsonParser parser) throws IOException {
        Json object = new Json();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String name = parser.currentName();
            parser.nextToken();
            object.put(name, readValue(parser));
        }
        return object;
    }

    private static @Nullable Object readValue(JsonParser parser) throws IOException {
        return switch (parser.currentToken()) {
            case START_OBJECT -> readObject(parser);
            case START_ARRAY -> {
                List<@Nullable Object> array = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    array.add(readValue(parser));
                }
                yield array;
            }
            case VALUE_NUMBER_INT -> parser.getLongValue();
            case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case VALUE_NULL -> null;
            default -> parser.getText();
        };
    }

    private static void write(JsonGenerator out, @Nullable Object value) throws IOException {
        if (value instanceof Json object) {
            out.writeStartObject();
            for (String name : object.fields.keySet()) {
                out.writeFieldName(name);
                write(out, object.fields.get(name));
            }
            out.writeEndObject();
        } else if (value instanceof Collection<?> array) {
            out.writeStartArray();
            for (Object member : array) {
                write(out, member);
            }
            out.writeEndArray();
        } else if (value == null || value instanceof Number || value instanceof Boolean) {
            out.writeObject(value);
        } else {
            out.writeString(value.toString());
        }
    }

    /** One line of JSON, safe for a terminal: the controls that JSON would allow in a string are escaped too. */
    @Override
    public String toString() {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            write(out, this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return SafeText.line(text.toString().replace("\177", "\\u007f"));
    }
}
