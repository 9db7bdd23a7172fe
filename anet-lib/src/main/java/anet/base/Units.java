package anet.base;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses and formats durations and sizes, such as {@code 30s} and {@code 64K}. */
public final class Units {
    private static final Pattern AMOUNT = Pattern.compile("(\\d{1,18}(?:\\.\\d{1,9})?) ?([a-z]*)");
    private static final long MAX_MILLIS = Duration.ofDays(36_500).toMillis();
    private static final String SIZE_PREFIXES = "kmgt";

    private Units() {}

    /** Reads {@code 500ms}, {@code 30s}, {@code 5m}, {@code 2h} or {@code 7d}; a bare number is seconds. */
    public static Duration duration(String text) {
        Matcher amount = AMOUNT.matcher(text.strip().toLowerCase(Locale.ROOT));
        long unitMillis = !amount.matches()
                ? 0
                : switch (amount.group(2)) {
                    case "ms" -> 1;
                    case "", "s" -> 1_000;
                    case "m" -> 60_000;
                    case "h" -> 3_600_000;
                    case "d" -> 86_400_000;
                    default -> 0;
                };
        if (unitMillis == 0) {
            throw new IllegalArgumentException("'" + text + "' is not a duration such as 500ms, 30s, 5m, 2h or 7d");
        }
        double millis = Double.parseDouble(amount.group(1)) * unitMillis;
        if (millis > MAX_MILLIS) {
            throw new IllegalArgumentException("'" + text + "' is longer than 100 years");
        }
        return Duration.ofMillis(Math.round(millis));
    }

    /** Reads {@code 64K}, {@code 10M} or {@code 2G}, in powers of 1,024; a bare number is bytes. */
    public static long size(String text) {
        Matcher amount = AMOUNT.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (!amount.matches() || !amount.group(2).matches("b?|[kmgt](i?b)?")) {
            throw new IllegalArgumentException("'" + text + "' is not a size such as 64K, 10M or 2G");
        }
        String unit = amount.group(2);
        int power = unit.isEmpty() ? 0 : SIZE_PREFIXES.indexOf(unit.charAt(0)) + 1;
        return Math.round(Double.parseDouble(amount.group(1)) * (1L << (10 * power)));
    }

    public static String formatSize(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int power = Math.min((63 - Long.numberOfLeadingZeros(bytes)) / 10, SIZE_PREFIXES.length());
        long tenths = Math.round(bytes * 10.0 / (1L << (10 * power)));
        String number = tenths % 10 == 0 ? Long.toString(tenths / 10) : tenths / 10 + "." + tenths % 10;
        return number + " " + Character.toUpperCase(SIZE_PREFIXES.charAt(power - 1)) + "iB";
    }

    /** The two largest units: {@code 250ms}, {@code 42s}, {@code 5m 3s}, {@code 2d 4h}. */
    public static String formatDuration(Duration duration) {
        if (duration.toDays() > 0) {
            return pair(duration.toDays() + "d", duration.toHoursPart(), "h");
        } else if (duration.toHours() > 0) {
            return pair(duration.toHours() + "h", duration.toMinutesPart(), "m");
        } else if (duration.toMinutes() > 0) {
            return pair(duration.toMinutes() + "m", duration.toSecondsPart(), "s");
        }
        return duration.toSeconds() > 0 ? duration.toSeconds() + "s" : duration.toMillis() + "ms";
    }

    private static String pair(String first, int rest, String unit) {
        return rest == 0 ? first : first + " " + rest + unit;
    }
}
