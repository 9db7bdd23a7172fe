package anet.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import anet.cli.Program;
import anet.ctl.Anetctl;
import anet.daemon.Anetd;
import anet.pack.AnetPack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.AutoComplete;
import picocli.CommandLine;

/** What is shipped beside the programs: scripts, completions and help. */
class ProjectIT extends InSandbox {
    static Stream<CommandLine> programs() {
        return Stream.of(Anetd.model(), Anetctl.model(), AnetPack.model())
                .map(model -> new Program(model.getCommandName()).parser(model));
    }

    private static Stream<CommandLine> commands(CommandLine command) {
        return Stream.concat(
                Stream.of(command), command.getSubcommands().values().stream().flatMap(ProjectIT::commands));
    }

    @Test
    void theDemoRuns() {
        assertThat(sh.ok("\"$CHECKOUT/scripts/demo\"")).contains("11358 copy", "\nhello, mesh\n", "2 links open");
    }

    @Test
    void shellcheckPassesTheScripts() {
        sh.need("shellcheck");
        sh.ok("cd \"$CHECKOUT\"; shellcheck scripts/* .ci/run >&2");
    }

    @Test
    void everyCommandsHelpHasAnExample() {
        assertThat(programs().flatMap(ProjectIT::commands))
                .allSatisfy(command -> assertThat(command.getUsageMessage())
                        .containsPattern("Examples?:\n.*"
                                + command.getCommandSpec().root().name()));
    }

    @Test
    void completionsAreThoseOfTheCommands() throws IOException {
        for (CommandLine program : programs().toList()) {
            Path file = Installation.CHECKOUT.resolve("completions/" + program.getCommandName() + ".bash");
            String generated = AutoComplete.bash(program.getCommandName(), program);
            if (Boolean.getBoolean("anet.regenerate")) {
                Files.writeString(file, generated);
            }
            assertThat(file).as("stale; run: mvn verify -Danet.regenerate").hasContent(generated);
        }
    }
}
