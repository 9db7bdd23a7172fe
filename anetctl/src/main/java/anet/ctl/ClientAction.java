package anet.ctl;

import anet.base.AnetException;
import anet.base.Failure;
import anet.cli.Program;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A command that talks to the daemon. */
abstract class ClientAction implements Program.Action {
    /** Throws on wrong usage, which is told before a missing daemon is. */
    void check() throws IOException {}

    abstract int run(Program program, AnetClient client) throws IOException;

    @Override
    public final int run(Program program) throws IOException {
        check();
        try (AnetClient client = AnetClient.connect(program.home().folder())) {
            Set<String> told = ConcurrentHashMap.newKeySet();
            client.onNotice(notice -> {
                if (told.add(notice)) {
                    program.warn(notice);
                }
            });
            return run(program, client);
        }
    }

    /** Throws if more than one of the named options is given. */
    static void exclusive(String names, boolean... given) throws AnetException {
        int count = 0;
        for (boolean one : given) {
            count += one ? 1 : 0;
        }
        if (count > 1) {
            throw Failure.INVALID.because("give only one of " + names);
        }
    }

    static void positive(String option, @Nullable Long value) throws AnetException {
        if (value != null && value < 1) {
            throw Failure.INVALID.because(option + " must be at least 1");
        }
    }
}
