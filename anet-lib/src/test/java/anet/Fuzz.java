package anet;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What {@code scripts/trial fuzz} gives to Jazzer. The system property {@code target} names the parser. */
public final class Fuzz {
    private static FuzzTarget target;

    private Fuzz() {}

    /** Writes each target's seeds to a folder of its name, in the given one. */
    public static void main(String[] arguments) throws IOException {
        for (FuzzTarget each : FuzzTargets.all()) {
            Path folder = Files.createDirectories(Path.of(arguments[0], each.name()));
            for (int index = 0; index < each.seeds().size(); index++) {
                Files.write(folder.resolve("seed" + index), each.seeds().get(index));
            }
        }
    }

    public static void fuzzerInitialize() throws IOException {
        target = FuzzTargets.all().stream()
                .filter(each -> each.name().equals(System.getProperty("target")))
                .findFirst()
                .orElseThrow();
    }

    public static void fuzzerTestOneInput(byte[] bytes) {
        target.takes(bytes);
    }
}
