package anet.cli;

import anet.base.SafeText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Recovers the process's command-line arguments byte for byte, including bytes that are not valid UTF-8. */
final class Arguments {
    private Arguments() {}

    /**
     * The JVM replaces bytes that are not UTF-8 with U+FFFD. On Linux the original arguments are read again from
     * {@code /proc}, and such bytes become the lone surrogates of {@link SafeText#decode}.
     */
    static String[] recover(String[] decoded) {
        boolean damaged = false;
        for (String argument : decoded) {
            damaged |= argument.indexOf(0xFFFD) >= 0;
        }
        if (!damaged) {
            return decoded;
        }
        try {
            String[] all = SafeText.decode(Files.readAllBytes(Path.of("/proc/self/cmdline")))
                    .split("\0", -1);
            return Arrays.copyOfRange(all, all.length - 1 - decoded.length, all.length - 1);
        } catch (IOException notLinux) {
            return decoded;
        }
    }
}
