package anet.module;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The settings, keys and warning callback with which a {@link DataTransform} encodes or decodes data.
 *
 * @param values as in {@code zstd:level=19}; a setting without {@code =} has the empty value
 * @param warnings receives messages for the user about problems that are not failures
 */
public record TransformSettings(Map<String, String> values, Keys keys, Consumer<String> warnings) {
    public static final TransformSettings NONE = new TransformSettings(Map.of(), Keys.NONE, warning -> {});

    /** Keys in their text form, for a format that encrypts. */
    public record Keys(
            List<String> recipients,
            List<String> identities,
            @Nullable String passphrase) {
        public static final Keys NONE = new Keys(List.of(), List.of(), null);

        @Override
        public String toString() {
            return "keys";
        }
    }

    public String text(String name, String fallback) {
        return values.getOrDefault(name, fallback);
    }

    public int number(String name, int fallback, int min, int max) throws AnetException {
        String text = text(name, Integer.toString(fallback));
        if (!text.matches("-?\\d{1,9}") || Integer.parseInt(text) < min || Integer.parseInt(text) > max) {
            throw Failure.INVALID.because(name + " is '" + text + "', not a number from " + min + " to " + max);
        }
        return Integer.parseInt(text);
    }

    public boolean flag(String name) throws AnetException {
        return switch (text(name, "no").toLowerCase(Locale.ROOT)) {
            case "", "yes", "true", "1" -> true;
            case "no", "false", "0" -> false;
            default -> throw Failure.INVALID.because(name + " is '" + text(name, "") + "', not yes or no");
        };
    }
}
