package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.cli.Program;
import anet.ctl.Anetctl;
import anet.daemon.Anetd;
import anet.e2e.support.Generated;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Installation;
import anet.e2e.support.Manual;
import anet.pack.AnetPack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** What is shipped beside the programs: scripts, completions and help. */
class ProjectIT extends InSandbox {
    static Stream<CommandLine> programs() {
        return Stream.of(Anetd.model(), new Anetctl().model(), AnetPack.model())
                .map(model -> new Program(model.getCommandName()).parser(model));
    }

    @Test
    void shellcheckPassesTheScripts() {
        sh.need("shellcheck");
        sh.ok("cd \"$CHECKOUT\"; shellcheck scripts/* packaging/p* .ci/run >&2");
    }

    @Test
    void everyCommandsHelpHasAnExample() {
        assertThat(programs().flatMap(Generated::commands))
                .allSatisfy(command -> assertThat(command.getUsageMessage())
                        .containsPattern("Examples?:\n.*"
                                + command.getCommandSpec().root().name()));
    }

    @Test
    void completionsAndManPagesAreThoseOfTheCommands() throws IOException {
        for (CommandLine program : programs().toList()) {
            for (Map.Entry<String, String> generated : Generated.files(program).entrySet()) {
                Path file = Installation.CHECKOUT.resolve(generated.getKey());
                if (Boolean.getBoolean("anet.regenerate")) {
                    Files.writeString(file, generated.getValue());
                }
                assertThat(file).as("stale; run: mvn verify -Danet.regenerate").hasContent(generated.getValue());
            }
        }
    }

    @Test
    void everyLinkInTheManualLeadsToAPageAndAHeading() throws IOException {
        for (String page :
                sh.ok("cd \"$CHECKOUT\"; ls *.md docs/*.md docs/*/*.md").lines().toList()) {
            Path from = Installation.CHECKOUT.resolve(page);
            for (MatchResult link : Pattern.compile("]\\(([\\w./-]*)(?:#([\\w-]+))?\\)")
                    .matcher(Files.readString(from))
                    .results()
                    .toList()) {
                Path to = link.group(1).isEmpty() ? from : from.resolveSibling(link.group(1));
                assertThat(to).as(page).exists();
                if (link.group(2) != null) {
                    assertThat(Files.readAllLines(to).stream()
                                    .filter(line -> line.startsWith("#"))
                                    .map(line -> line.toLowerCase(Locale.ROOT)
                                            .replaceAll("^#+ |[^\\w -]", "")
                                            .replace(' ', '-')))
                            .as("%s in %s", link.group(), page)
                            .contains(link.group(2));
                }
            }
        }
    }

    @Test
    void everyPageWithShellBlocksHasATestThatRunsThem() throws IOException {
        String tests = sh.ok("cat \"$CHECKOUT\"/e2e/src/test/java/anet/e2e/it/*IT.java");
        for (String page : sh.ok("cd \"$CHECKOUT\"; ls README.md docs/*.md docs/*/*.md")
                .lines()
                .toList()) {
            if (!Manual.shellBlocks(page).isEmpty()) {
                assertThat(Stream.of("commands", "shellBlocks")
                                .anyMatch(method -> tests.contains("Manual." + method + "(\"" + page)))
                        .as("a test runs the shell blocks of " + page)
                        .isTrue();
            }
            assertThat(Manual.blocks(page, "\\w*"))
                    .as("blocks of %s with commands, but not marked as shell", page)
                    .filteredOn(block -> Pattern.compile("(?m)^(\\$ )?(anetctl|anetd|anet-pack) ")
                            .matcher(block)
                            .find())
                    .isSubsetOf(Manual.shellBlocks(page));
        }
    }
}
