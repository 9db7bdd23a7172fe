package anet.ctl.command;

import anet.base.Failure;
import anet.cli.Program;
import anet.cli.Stdout;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Runs a user's shell command, such as that of {@code --exec}, with {@code /bin/sh}. Data reaches the command on stdin
 * or in environment variables, never in its command line.
 */
public record ShellCommand(String command, Program program) {
    /** The launcher overrides LC_ALL for Java, and saves the user's own value in this environment variable. */
    private static final String SAVED_LOCALE = "ANET_SAVED_LC_ALL";

    private static final AtomicBoolean HOOKED = new AtomicBoolean();

    /** @param output its first bytes */
    public record Captured(int exitCode, byte[] output) {}

    /** The command does not outlive this program when that is told to end. */
    public ProcessBuilder builder(Map<String, String> variables) {
        if (!HOOKED.getAndSet(true)) {
            Runtime.getRuntime()
                    .addShutdownHook(new Thread(
                            () -> ProcessHandle.current().descendants().toList().forEach(ProcessHandle::destroy)));
        }
        return unmanagedBuilder(variables);
    }

    /** For a caller that ends the process itself, and would take a kill from elsewhere for the command's own exit. */
    public ProcessBuilder unmanagedBuilder(Map<String, String> variables) {
        ProcessBuilder builder =
                new ProcessBuilder("/bin/sh", "-c", command).redirectError(ProcessBuilder.Redirect.INHERIT);
        Map<String, String> environment = builder.environment();
        String saved = environment.remove(SAVED_LOCALE);
        if (saved != null && saved.isEmpty()) {
            environment.remove("LC_ALL");
        } else if (saved != null) {
            environment.put("LC_ALL", saved);
        }
        environment.putAll(variables);
        return builder;
    }

    /** Runs the command to its end. Returns whether it succeeded, and warns on stderr if not. */
    public boolean run(Map<String, String> variables, InputStream data) throws IOException {
        int code = exitCode(variables, data);
        if (code != 0) {
            program.warn(failure(code));
        }
        return code == 0;
    }

    /** Like {@link #run}, but throws if the command fails. */
    public void require(Map<String, String> variables, InputStream data) throws IOException {
        int code = exitCode(variables, data);
        if (code != 0) {
            throw Failure.FAILED.because(failure(code));
        }
    }

    /** Runs the command to its end, and keeps at most {@code maxBytes} of its output. */
    public Captured capture(Map<String, String> variables, byte[] input, int maxBytes) throws IOException {
        Process process = builder(variables).start();
        Background.run(() -> {
            try (OutputStream stdin = lenient(process.getOutputStream())) {
                stdin.write(input);
            }
        });
        try (InputStream stdout = process.getInputStream()) {
            byte[] output = stdout.readNBytes(maxBytes);
            stdout.transferTo(OutputStream.nullOutputStream());
            return new Captured(process.onExit().join().exitValue(), output);
        }
    }

    private static String failure(int code) {
        return "the --exec command exited with " + code;
    }

    private int exitCode(Map<String, String> variables, InputStream data) throws IOException {
        program.stdout().flush();
        Process process = builder(variables)
                .redirectOutput(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            OutputStream stdin = lenient(process.getOutputStream());
            data.transferTo(stdin);
            stdin.close();
        } catch (IOException unreadable) {
            // The command is killed before its stdin ends, so that it never mistakes truncated data for complete data.
            kill(process);
            throw unreadable;
        }
        return process.onExit().join().exitValue();
    }

    /** Kills the process and its descendants, without closing its stdin first. */
    public static void kill(Process process) {
        List<ProcessHandle> children = process.descendants().toList();
        process.toHandle().destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
    }

    /** Wraps a command's stdin so that write errors are ignored, since a command need not read all of its input. */
    public static OutputStream lenient(OutputStream stdin) {
        return new OutputStream() {
            private boolean open = true;

            @Override
            public void write(int value) {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                attempt(() -> {
                    stdin.write(bytes, offset, length);
                    stdin.flush();
                });
            }

            @Override
            public void close() {
                attempt(stdin::close);
            }

            private void attempt(Background.Work work) {
                try {
                    if (open) {
                        work.run();
                    }
                } catch (IOException | Stdout.Closed unread) {
                    open = false;
                }
            }
        };
    }
}
