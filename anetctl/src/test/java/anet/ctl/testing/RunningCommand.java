package anet.ctl.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.cli.Program;
import anet.cli.Terminal;
import anet.ctl.Anetctl;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** An anetctl command line that runs on a thread of its own. */
public final class RunningCommand {
    private final Path folder;
    private final List<String> arguments;
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final CompletableFuture<Integer> exitCode;

    RunningCommand(Path folder, List<String> arguments, InputStream stdin) {
        this.folder = folder;
        this.arguments = arguments;
        Program program = new Program("anetctl", stdin, out, new PrintStream(err, true, UTF_8), Terminal.NONE);
        this.exitCode = CompletableFuture.supplyAsync(
                () -> Anetctl.execute(program, arguments.toArray(String[]::new)), task -> {
                    Thread thread = new Thread(task, "anetctl");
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
