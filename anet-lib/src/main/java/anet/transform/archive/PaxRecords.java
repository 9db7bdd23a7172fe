package anet.transform.archive;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.tar.TarArchiveStructSparse;

/** The values of a tar entry's pax headers. Each character stands for one byte, as names may be in any encoding. */
final class PaxRecords {
    /** Only these are kept, so that global headers cannot pile up. */
    private static final Pattern WANTED =
            Pattern.compile("path|linkpath|size|mtime|uid|gid|GNU\\.sparse\\.(name|major|size|realsize|map)");

    private static final Pattern START = Pattern.compile("(\\d{1,8}) +([^=]*)=");
    private static final Pattern TIME = Pattern.compile("-?\\d{1,15}(\\.\\d{0,30})?");

    private final Map<String, String> values = new HashMap<>();

    /** The offsets and lengths of GNU's first sparse format, which repeats its keys. */
    private final List<String> sparseNumbers = new ArrayList<>();

    PaxRecords copy() {
        PaxRecords copy = new PaxRecords();
        copy.values.putAll(values);
        return copy;
    }

    /** Reads records of the form {@code LENGTH KEY=VALUE\n}. An empty value takes an earlier one back. */
    void add(String records) throws IOException {
        Matcher start = START.matcher(records);
        for (int at = 0; at < records.length() && records.charAt(at) != 0; ) {
            if (records.charAt(at) == '\n') {
                at++;
                continue;
            }
            int end = start.region(at, records.length()).lookingAt() ? at + Integer.parseInt(start.group(1)) : 0;
            if (end == 0 || end > records.length() || end <= start.end() || records.charAt(end - 1) != '\n') {
                throw new IOException("a pax header is garbled");
            }
            String key = start.group(2);
            String value = records.substring(start.end(), end - 1);
            if (key.equals("GNU.sparse.offset") || key.equals("GNU.sparse.numbytes")) {
                sparseNumbers.add(value);
                TarContent.checkSize(sparseNumbers);
            } else if (WANTED.matcher(key).matches()) {
                values.put(key, value);
            }
            at = end;
        }
    }

    Optional<String> text(String key) {
        return Optional.ofNullable(values.get(key)).filter(value -> !value.isEmpty());
    }

    long number(String key, long fallback) throws IOException {
        return text(key).isPresent() ? parse(text(key).get()) : fallback;
    }

    static long parse(String number) throws IOException {
        if (!number.matches("-?\\d{1,18}")) {
            throw new IOException("a header has a garbled number");
        }
        return Long.parseLong(number);
    }

    Optional<Instant> time(String key) {
        return text(key)
                .filter(TIME.asMatchPredicate())
                .map(BigDecimal::new)
                .map(seconds -> Instant.ofEpochSecond(
                        seconds.longValue(),
                        seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue()));
    }

    List<TarArchiveStructSparse> sparseMap() throws IOException {
        List<String> numbers =
                text("GNU.sparse.map").map(map -> List.of(map.split(",", -1))).orElse(sparseNumbers);
        List<TarArchiveStructSparse> map = new ArrayList<>();
        for (int index = 0; index + 1 < numbers.size(); index += 2) {
            map.add(new TarArchiveStructSparse(parse(numbers.get(index)), parse(numbers.get(index + 1))));
        }
        return map;
    }
}
