package anet;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("anet");
    private static final List<String> VALUES = List.of("base", "packet", "crypto", "record", "command", "config");

    /** From the bottom up. A package may import from lower layers only, so no built-in module imports another. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("base"),
            List.of("packet"),
            List.of("crypto"),
            List.of("record", "config"),
            List.of("command"),
            List.of("module", "sdk", "cli"),
            List.of("loader", "io"),
            List.of("link", "storage", "chain"),
            List.of(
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
                    "transform"),
            List.of("node"),
            List.of("embed"));

    private static String[] packages(Stream<String> names) {
        return names.map(name -> "anet." + name).toArray(String[]::new);
    }

    @Test
    void importsPointDownOnly() {
        assertThat(MAIN.stream().map(JavaClass::getPackageName).distinct())
                .containsExactlyInAnyOrder(packages(LAYERS.stream().flatMap(List::stream)));
        for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
            for (String name : LAYERS.get(layer)) {
                String[] forbidden = packages(
                        LAYERS.stream().skip(layer).flatMap(List::stream).filter(other -> !other.equals(name)));
                noClasses()
                        .that()
                        .resideInAPackage("anet." + name)
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage(forbidden)
                        .check(MAIN);
            }
        }
        slices().matching("anet.(**)").should().beFreeOfCycles().check(MAIN);
    }

    @Test
    void theWrapperKnowsBuiltInModulesOnlyByTheirInterfaces() {
        noClasses()
                .that()
                .resideInAPackage("anet.node")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(LAYERS.get(LAYERS.size() - 3).stream()))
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
