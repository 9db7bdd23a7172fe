package anet.ctl.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.cli.Program;
import anet.cli.Terminal;
import anet.config.ShellWords;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A command line of one of the programs that runs on a thread of its own. */
public final class RunningCommand {
    private final Path folder;
    private final List<String> arguments;
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final CompletableFuture<Integer> exitCode;

    /** Runs a program's command line, and returns its exit code. */
    @FunctionalInterface
    public interface Main {
        int execute(Program program, String... arguments);
    }

    /** The command line is split as a shell splits it, and a word that starts with {@code ./} names a file in the folder. */
    RunningCommand(String name, Main main, Path folder, String commandLine, InputStream stdin) {
        this.folder = folder;
        this.arguments = ShellWords.split(commandLine).stream()
                .map(word -> word.startsWith("./")
                        ? folder.resolve(word.substring(2)).toString()
                        : word)
                .toList();
        Program program = new Program(name, stdin, out, new PrintStream(err, true, UTF_8), Terminal.NONE);
        this.exitCode =
                CompletableFuture.supplyAsync(() -> main.execute(program, arguments.toArray(String[]::new)), task -> {
                    Thread thread = new Thread(task, name);
                    thread.setDaemon(true);
                    thread.start();
                });
    }

    public String out() {
        return out.toString(UTF_8);
    }

    /** Files in the mesh's folder are named relative to it. */
    public String err() {
        return err.toString(UTF_8).replace(folder + "/", "");
    }

    public Result finish() {
        assertThat(exitCode).as(() -> arguments + " " + err()).succeedsWithin(TestMesh.TIMEOUT);
        return new Result(arguments.toString(), exitCode.join(), out(), err());
    }

    /** Asserts success, and returns stdout byte for byte. */
    public byte[] bytes() {
        finish().ok();
        return out.toByteArray();
    }
}
