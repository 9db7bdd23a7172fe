package anet;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rules of the package layout, for anet-lib and anetctl. docs/architecture.md draws it. */
class LayersTest {
    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("anet");
    private static final List<String> VALUES = List.of("base", "packet", "crypto", "record", "command", "config");

    /** About twenty files make a full package. */
    private static final int MAX_PACKAGE_FILES = 22;

    private static final List<String> BUILT_IN_MODULES = List.of(
            "gateway",
            "http",
            "group",
            "filter",
            "core.query",
            "core.staticdata",
            "core.twdt",
            "handshake",
            "framing",
            "transport",
            "bandwidth",
            "transform");

    /**
     * The parts, from the bottom up. A package belongs to the part with the longest name that it starts with. It may import
     * from its own part and from lower layers only, so no built-in module imports another.
     */
    private static final List<List<String>> LAYERS = List.of(
            List.of("base"),
            List.of("packet"),
            List.of("crypto"),
            List.of("record", "config"),
            List.of("command"),
            List.of("module", "sdk", "cli"),
            List.of("loader", "io", "folder", "core.call"),
            List.of("link", "storage", "transform.pipeline"),
            BUILT_IN_MODULES,
            List.of("node"),
            List.of("embed"),
            List.of("batch"),
            List.of("ctl"));

    /** Empty for a class from outside ANet, or from a package that no layer names. */
    private static String partOf(JavaClass type) {
        return LAYERS.stream()
                .flatMap(List::stream)
                .filter(part -> (type.getPackageName() + ".").startsWith("anet." + part + "."))
                .max(Comparator.comparing(String::length))
                .orElse("");
    }

    private static DescribedPredicate<JavaClass> in(List<String> parts) {
        return DescribedPredicate.describe("in " + parts, type -> parts.contains(partOf(type)));
    }

    private static String[] packages(Stream<String> names) {
        return names.map(name -> "anet." + name).toArray(String[]::new);
    }

    @Test
    void importsPointDownOnly() {
        assertThat(MAIN.stream().map(LayersTest::partOf).distinct())
                .containsExactlyInAnyOrderElementsOf(
                        LAYERS.stream().flatMap(List::stream).toList());
        for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
            for (String part : LAYERS.get(layer)) {
                List<String> forbidden = LAYERS.stream()
                        .skip(layer)
                        .flatMap(List::stream)
                        .filter(other -> !other.equals(part))
                        .toList();
                noClasses()
                        .that(in(List.of(part)))
                        .should()
                        .dependOnClassesThat(in(forbidden))
                        .check(MAIN);
            }
        }
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("anet.(**)").should().beFreeOfCycles().check(MAIN);
    }

    /** anet.module is released, so it cannot be split. */
    @Test
    void noPackageHasTooManyFiles() {
        assertThat(MAIN.stream()
                        .filter(type ->
                                type.isTopLevelClass() && !type.getPackageName().equals("anet.module"))
                        .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting())))
                .allSatisfy((name, files) -> assertThat(files).as(name).isLessThanOrEqualTo(MAX_PACKAGE_FILES));
    }

    @Test
    void anetctlReachesTheNodeThroughTheSdkAlone() {
        noClasses()
                .that(in(List.of("ctl", "batch", "folder")))
                .should()
                .dependOnClassesThat(
                        in(Stream.concat(BUILT_IN_MODULES.stream(), Stream.of("node", "embed", "link", "storage"))
                                .toList()))
                .check(MAIN);
    }

    @Test
    void theWrapperKnowsBuiltInModulesOnlyByTheirInterfaces() {
        noClasses()
                .that(in(List.of("node")))
                .should()
                .dependOnClassesThat(in(BUILT_IN_MODULES))
                .check(MAIN);
    }

    @Test
    void protocolCodeTakesTimeRandomnessAndStorageFromItsContext() {
        noClasses()
                .that()
                .resideInAnyPackage("anet.core..", "anet.handshake", "anet.group", "anet.filter", "anet.bandwidth")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.netty..", "java.net..", "java.nio.channels..", "java.sql..")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Thread.class, Random.class, SecureRandom.class, Files.class, Clock.class)
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Instant.class, "now")
                .check(MAIN);
    }

    @Test
    void theSdkNeedsTheJdkAlone() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(Stream.concat(VALUES.stream(), Stream.of("sdk"))))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.netty..", "org.slf4j..", "org.sqlite..")
                .check(MAIN);
    }
}
