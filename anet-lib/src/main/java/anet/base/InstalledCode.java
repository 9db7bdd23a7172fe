package anet.base;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collections;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lets a daemon go on with the jars that it started with after an upgrade has replaced them, and tells when that has happened. */
public final class InstalledCode {
    private static volatile @Nullable Path jar;
    private static volatile @Nullable Object fileKey;

    private InstalledCode() {}

    /** Opens every jar, which the JVM would otherwise do only when it first needs a class from one. */
    public static void holdOpen() throws IOException {
        Collections.list(ClassLoader.getSystemResources("anet/none"));
        Path first = Path.of(System.getProperty("java.class.path").split(File.pathSeparator, 2)[0])
                .toAbsolutePath();
        fileKey = keyOf(first);
        jar = first;
    }

    /** Whether the program has been upgraded or removed since {@link #holdOpen}. */
    public static boolean isReplaced() {
        Path held = jar;
        return held != null && !Objects.equals(keyOf(held), fileKey);
    }

    private static @Nullable Object keyOf(Path file) {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        } catch (IOException gone) {
            return null;
        }
    }
}
