package anet.daemon;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.Failure;
import anet.cli.Program;
import anet.crypto.Invite;
import anet.node.home.StartOptions;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * Implements {@code anetd --detach}: starts the daemon as a child process in its own session, and waits until it is
 * ready. Until then, the parent relays the child's stderr, and fails if the child fails. The child signals that it is
 * ready by writing one byte to its stdout.
 */
final class Detacher {
    private Detacher() {}

    static int start(Program program, StartOptions options) throws IOException {
        String launcher = System.getProperty("anet.launcher");
        if (launcher == null) {
            throw Failure.INVALID.because(
                    "--detach works only through the installed launcher", "install with scripts/install");
        }
        List<String> command = new ArrayList<>();
        Stream.of("/usr/bin/setsid", "/bin/setsid")
                .filter(tool -> Files.isExecutable(Path.of(tool)))
                .findFirst()
                .ifPresent(command::add);
        command.addAll(
                List.of(launcher, Anetd.DETACHED, "--home=" + program.home().folder()));
        command.addAll(SetupOptions.toArguments(options));
        if (program.debug()) {
            command.add("--debug");
        }
        Process child = new ProcessBuilder(command).directory(new File("/")).start();
        try (OutputStream stdin = child.getOutputStream()) {
            for (Invite invite : options.invites()) {
                stdin.write((invite.reveal() + "\n").getBytes(US_ASCII));
            }
        }
        ByteArrayOutputStream messages = new ByteArrayOutputStream();
        InputStream stderr = child.getErrorStream();
        for (int next = stderr.read(); next > 0; next = stderr.read()) {
            messages.write(next);
        }
        System.err.writeBytes(messages.toByteArray());
        if (child.getInputStream().read() == 0) {
            return 0;
        }
        int code = child.onExit().join().exitValue();
        if (code == 0 || messages.size() == 0) {
            throw Failure.FAILED.because(
                    "the daemon ended with code " + code + " before it was ready",
                    "see " + program.home().log());
        }
        return code;
    }

    /**
     * Called in the child, to tell the parent that the node is ready. A NUL ends the child's messages on stderr; later
     * messages go to the log.
     */
    static void reportReady(Program program) throws IOException {
        System.err.write(0);
        System.err.flush();
        Thread.setDefaultUncaughtExceptionHandler(
                (thread, error) -> LoggerFactory.getLogger("node").error("thread {} failed", thread.getName(), error));
        try (FileOutputStream parent = new FileOutputStream(FileDescriptor.out)) {
            parent.write(0);
        } catch (IOException gone) {
            LoggerFactory.getLogger("node")
                    .debug(
                            "whoever started the node in {} has gone",
                            program.home().folder());
        }
    }
}
