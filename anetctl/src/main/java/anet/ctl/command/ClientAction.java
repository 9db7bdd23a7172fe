package anet.ctl.command;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.cli.Program;
import anet.config.Home;
import anet.crypto.VerifyingKey;
import anet.folder.PublicKeys;
import anet.sdk.AnetClient;
import anet.sdk.Reconnecting;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/**
 * The base class of the anetctl commands that talk to the daemon. It checks the options, connects, and runs the command
 * with the client.
 */
public abstract class ClientAction implements CommandContext.Action {
    @Spec
    private CommandSpec spec;

    private @Nullable CommandContext context;

    /** The command's context, which is available once {@link #check} is called. */
    protected final CommandContext context() {
        return requireNonNull(context);
    }

    protected final Home home() {
        return context().program().home();
    }

    /** Reads public keys, aliases and the names of the home's own keys. */
    protected final List<VerifyingKey> publicKeys(List<String> given) throws IOException {
        List<VerifyingKey> keys = new ArrayList<>();
        for (String text : given) {
            keys.add(new PublicKeys(home()).resolve(text));
        }
        return keys;
    }

    /** The {@code -g} that was given before the command, or the empty string. */
    protected final String rootGroup() {
        return requireNonNull(spec.root().findOption("--group")).getValue();
    }

    /** The {@code -s} options that were given before the command. */
    final List<Integer> rootServices() {
        return requireNonNull(spec.root().findOption("--service")).getValue();
    }

    /** Throws on wrong usage. It runs before connecting, so a usage error is reported even if no daemon runs. */
    protected void check() throws IOException {}

    /** Runs on each new connection, before the command itself. */
    protected void connected(AnetClient client) throws IOException {}

    protected abstract int run(Program program, AnetClient client) throws IOException;

    @Override
    public final int run(CommandContext given) throws IOException {
        context = given;
        Program program = given.program();
        // Ignoring -g here would reveal, or change, the secret of a different cluster from the one that was meant.
        for (String option : List.of("--cluster", "--into")) {
            if (!rootGroup().isEmpty() && spec.findOption(option) != null) {
                throw Failure.INVALID.because(
                        "this command is about a cluster, and takes no -g", "see its option " + option);
            }
        }
        check();
        return connectAndRun(program);
    }

    /** With {@link ReconnectOption}, the command is run again for each connection, so it keeps its progress in fields. */
    protected int connectAndRun(Program program) throws IOException {
        Consumer<String> once = notices(program::warn);
        // The daemon tells of a short chain only when its length has changed, and each such change matters.
        Consumer<String> notices =
                notice -> (notice.contains("the chain has") ? (Consumer<String>) program::warn : once).accept(notice);
        Reconnecting.Job<Integer> job = client -> {
            client.onNotice(notices);
            connected(client);
            return run(program, client);
        };
        if (reconnects()) {
            return Reconnecting.run(context()::connect, this::waiting, job);
        }
        try (AnetClient client = context().connect()) {
            return job.run(client);
        }
    }

    protected final boolean reconnects() {
        OptionSpec option = spec.findOption(ReconnectOption.NAME);
        return option != null && Boolean.TRUE.equals(option.getValue());
    }

    /** Is called while {@code --reconnect} waits for the daemon, and throws to give up. */
    protected void waiting(AnetException cause, boolean first) throws IOException {
        EnclosingConsole console = context().console();
        if (console != null && console.isCancelled()) {
            throw cause;
        }
        if (first) {
            context().program().stdout().flush();
            context().program().warn(cause.getMessage() + "; waiting for it");
        }
    }

    /** Returns a consumer that passes each distinct notice to {@code printer} once. */
    protected static Consumer<String> notices(Consumer<String> printer) {
        Set<String> seen = ConcurrentHashMap.newKeySet();
        return notice -> {
            if (seen.add(notice)) {
                printer.accept(notice);
            }
        };
    }

    /** Throws if more than one of the named options is given. */
    protected static void exclusive(String names, boolean... given) throws AnetException {
        int count = 0;
        for (boolean one : given) {
            count += one ? 1 : 0;
        }
        if (count > 1) {
            throw Failure.INVALID.because("give only one of " + names);
        }
    }

    protected static void positive(String option, @Nullable Long value) throws AnetException {
        if (value != null && value < 1) {
            throw Failure.INVALID.because(option + " must be at least 1");
        }
    }
}
