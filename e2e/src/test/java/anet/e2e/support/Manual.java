package anet.e2e.support;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** The examples in docs/, so that tests run them as they stand. */
public final class Manual {
    private Manual() {}

    public static List<String> blocks(String page, String language) throws IOException {
        String text = Files.readString(Installation.CHECKOUT.resolve("docs").resolve(page));
        return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
                .matcher(text)
                .results()
                .map(found -> found.group(1))
                .toList();
    }
}
