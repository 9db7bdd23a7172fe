package anet;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The supported Java interface is four packages, a few types for core modules, and every type that their signatures
 * lead to. These tests work that
 * set out from the classes, so that no type becomes supported by accident.
 */
class SupportedTypesTest {
    private static final List<String> WHOLE_PACKAGES = List.of("anet.sdk", "anet.embed", "anet.module", "anet.folder");

    /** No signature leads to these, but a core module needs them. */
    private static final List<String> FOR_CORE_MODULES = List.of(
            "anet.packet.Bundle", "anet.packet.MalformedException", "anet.packet.PacketType", "anet.packet.Services");

    private static final Set<String> FURTHER_TYPES = furtherTypes();

    /** The top-level types outside the four packages. */
    private static Set<String> furtherTypes() {
        List<JavaClass> all = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("anet").stream()
                        .filter(SupportedTypesTest::isVisible)
                        .toList();
        Set<String> found = new TreeSet<>(FOR_CORE_MODULES);
        for (int before = -1; found.size() > before; ) {
            before = found.size();
            all.stream()
                    .filter(type ->
                            WHOLE_PACKAGES.contains(type.getPackageName()) || found.contains(topLevelName(type)))
                    .flatMap(SupportedTypesTest::typesInSignatures)
                    .filter(type ->
                            type.getName().startsWith("anet.") && !WHOLE_PACKAGES.contains(type.getPackageName()))
                    .forEach(type -> found.add(topLevelName(type)));
        }
        return found;
    }

    private static boolean isVisible(JavaClass type) {
        return isExported(type)
                && type.getEnclosingClass().map(SupportedTypesTest::isVisible).orElse(true);
    }

    private static boolean isExported(HasModifiers declaration) {
        return declaration.getModifiers().contains(JavaModifier.PUBLIC)
                || declaration.getModifiers().contains(JavaModifier.PROTECTED);
    }

    private static String topLevelName(JavaClass type) {
        return type.getName().replaceFirst("\\$.*", "");
    }

    /** With the subtypes of a sealed type, which a caller must be able to tell apart. */
    private static Stream<JavaClass> typesInSignatures(JavaClass type) {
        List<JavaClass> types = new ArrayList<>(type.getAllRawInterfaces());
        types.addAll(type.getAllRawSuperclasses());
        type.getMembers().stream()
                .filter(SupportedTypesTest::isExported)
                .map(JavaMember::getAllInvolvedRawTypes)
                .forEach(types::addAll);
        if (type.reflect().isSealed()) {
            types.addAll(type.getSubclasses());
        }
        return types.stream().map(JavaClass::getBaseComponentType);
    }

    private static Stream<String> matches(String regex, String text) {
        return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1));
    }

    @Test
    void theManualNamesThemExactly() throws IOException {
        String table =
                Files.readString(Path.of("../docs/reference/sdk.md")).replaceFirst("(?s).*## Supported types", "");
        assertThat(matches("(?m)^\\| (`anet\\..*)", table)
                        .flatMap(row -> matches("`([A-Z]\\w+)`", row).map(name -> row.split("`", 3)[1] + "." + name)))
                .containsExactlyInAnyOrderElementsOf(FURTHER_TYPES);
    }

    @Test
    void theJavadocHasThemAndNoOthers() throws IOException {
        assertThat(matches("<sourceFileInclude>(.*)\\.java<", Files.readString(Path.of("pom.xml")))
                        .map(path -> path.replace('/', '.')))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(WHOLE_PACKAGES.stream().map(name -> name + ".*"), FURTHER_TYPES.stream())
                                .toList());
    }
}
