package anet.dist;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Json;
import anet.base.file.SafePaths;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Writes the folder {@code lib}, which runs on any platform, and {@code lib-native}, which has only the native libraries
 * of this one. A library that is changed on the way gets "anet-" before its name. The same sources give the same bytes.
 */
public final class Distribution {
    private static final List<String> PROGRAMS = List.of("anetd", "anetctl", "anet-pack");
    private static final Pattern NATIVE = Pattern.compile(".*\\.(so|dll|dylib|jnilib)");
    private static final Pattern NOTICE = Pattern.compile("(?i)(META-INF/)?(licen[cs]e|notice)[^/]*(?<!\\.class)");

    private final Path checkout;
    private final Path out;
    private final boolean forThisPlatform;

    /** Each library's name in the folder, by its original name; empty if it is left out. */
    private final Map<String, String> names = new HashMap<>();

    private final SortedMap<String, String> notices = new TreeMap<>();

    private Distribution(Path checkout, Path out, boolean forThisPlatform) {
        this.checkout = checkout;
        this.out = out;
        this.forThisPlatform = forThisPlatform;
    }

    /** @param arguments the checkout, and the folder that has {@code bom.json} and gets the result */
    public static void main(String[] arguments) throws IOException {
        Path target = Path.of(arguments[1]);
        new Distribution(Path.of(arguments[0]), target.resolve("lib"), false).write(target.resolve("bom.json"));
        new Distribution(Path.of(arguments[0]), target.resolve("lib-native"), true).write(target.resolve("bom.json"));
    }

    private void write(Path bom) throws IOException {
        if (Files.exists(out)) {
            SafePaths.delete(out);
        }
        Files.createDirectories(out);
        for (String program : PROGRAMS) {
            addProgram(program);
        }
        Files.copy(bom, out.resolve("bom.json"));
        Files.writeString(out.resolve("THIRD-PARTY"), licences(Json.parse(Files.readString(bom))));
        Files.copy(checkout.resolve("LICENSE"), out.resolve("LICENSE"));
        Files.copy(checkout.resolve("anet-lib/src/main/resources/anet/config/anet.dtd"), out.resolve("anet.dtd"));
    }

    private void addProgram(String program) throws IOException {
        Path built = checkout.resolve(program).resolve("target");
        JarEntries jar = JarEntries.read(built.resolve(program + ".jar"), name -> true);
        Manifest manifest = new Manifest(new ByteArrayInputStream(jar.get(JarFile.MANIFEST_NAME)));
        List<String> classPath = new ArrayList<>();
        for (String library : manifest.getMainAttributes()
                .getValue(Attributes.Name.CLASS_PATH)
                .split(" ", -1)) {
            if (!names.containsKey(library)) {
                names.put(library, addLibrary(built.resolve("dependency").resolve(library), library));
            }
            classPath.add(names.get(library));
        }
        classPath.removeIf(String::isEmpty);
        manifest.getMainAttributes().put(Attributes.Name.CLASS_PATH, String.join(" ", classPath));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        manifest.write(bytes);
        jar.files().put(JarFile.MANIFEST_NAME, bytes.toByteArray());
        jar.write(out.resolve(program + ".jar"));
    }

    private String addLibrary(Path file, String name) throws IOException {
        JarEntries.read(file, NOTICE.asMatchPredicate())
                .files()
                .forEach((entry, text) -> notices.put(name + ": " + entry, new String(text, UTF_8)));
        List<String> natives = JarEntries.names(file).stream()
                .filter(NATIVE.asMatchPredicate())
                .toList();
        JarEntries changed;
        if (name.startsWith("picocli-")) {
            changed = JarEntries.read(file, entry -> true);
            changed.files().replaceAll((entry, bytes) -> entry.endsWith(".class") ? StackMaps.add(bytes) : bytes);
        } else if (name.startsWith("bcprov-")) {
            // The JVM neither archives classes from a signed jar nor opens one quickly. Only Bouncy Castle's plain API
            // is used, which needs no signature.
            changed = JarEntries.read(file, entry -> entry.startsWith("org/"));
        } else if (name.startsWith("AmazonCorretto")) {
            // It also loses its entry as a security provider, by which the JDK could load it at each start.
            changed = JarEntries.read(file, entry -> entry.startsWith("com/"));
        } else if (forThisPlatform && !natives.stream().allMatch(Distribution::runsHere)) {
            if (name.matches(".*-(linux|osx|windows)-.*")) {
                return "";
            }
            changed = JarEntries.read(file, entry -> !natives.contains(entry) || runsHere(entry));
        } else {
            Files.copy(file, out.resolve(name));
            return name;
        }
        changed.write(out.resolve("anet-" + name));
        return "anet-" + name;
    }

    /** Each library has its own names for the processors. */
    private static boolean runsHere(String library) {
        String arch = System.getProperty("os.arch");
        String spellings = arch.equals("amd64") ? "amd64|x86_64" : arch.equals("aarch64") ? "aarch_?64|arm64" : arch;
        return library.matches("(?i).*(linux/(" + spellings + ")/.*|/libnetty[^/]*_(" + spellings + "))\\.so");
    }

    /** The libraries with their licences, then the texts of those, then the notices that the jars hold. */
    private String licences(Json bom) {
        Set<String> libraries = new TreeSet<>();
        SortedMap<String, String> texts = new TreeMap<>();
        for (Json library : bom.list("components", Json.class)) {
            List<String> licences = new ArrayList<>();
            for (Json choice : library.list("licenses", Json.class)) {
                Json licence = choice.object("license");
                String name = choice.text("expression") + licence.text("id") + licence.text("name");
                licences.add((name + " " + licence.text("url")).strip());
                texts.put(
                        name,
                        new String(
                                Base64.getDecoder()
                                        .decode(licence.object("text").text("content")),
                                UTF_8));
            }
            libraries.add(library.text("group") + ":" + library.text("name") + " " + library.text("version") + ": "
                    + String.join(", ", licences));
        }
        texts.putAll(notices);
        Map<String, List<String>> titles = new TreeMap<>();
        texts.forEach((title, text) -> titles.computeIfAbsent(text.strip(), unused -> new ArrayList<>())
                .add(title));
        titles.remove("");
        return """
                ANet is distributed with these libraries. Those whose jar is named anet-* were changed: picocli has stack
                maps added, Bouncy Castle and Corretto have no signature, and others lack the native code of other platforms.

                """
                + String.join("\n", libraries)
                + titles.entrySet().stream()
                        .map(text -> "\n\n==== " + String.join("\n==== ", text.getValue()) + "\n\n" + text.getKey())
                        .collect(Collectors.joining())
                + "\n";
    }
}
