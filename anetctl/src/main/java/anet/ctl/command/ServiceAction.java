package anet.ctl.command;

import anet.base.AnetException;
import anet.base.Failure;
import anet.packet.Services;
import anet.sdk.AnetClient;
import anet.sdk.Service;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Option;

/**
 * The base class of the commands that act on a service. It adds {@code --service} and {@code --group}, and registers
 * the service with the daemon on the user's behalf.
 */
public abstract class ServiceAction extends ClientAction {

    @Option(
            names = {"-s", "--service"},
            paramLabel = "N",
            description = "The service number (1).")
    private List<Integer> services = new ArrayList<>();

    @Option(
            names = {"-g", "--group"},
            paramLabel = "NAME",
            description = "The cluster group (the first).")
    private String group = "";

    /** The service numbers that were given with {@code -s}, before the command or after it. */
    protected final List<Integer> givenServices() throws AnetException {
        Set<Integer> given = new LinkedHashSet<>(rootServices());
        given.addAll(services);
        for (int service : given) {
            Services.check(service);
        }
        return List.copyOf(given);
    }

    protected final String group() {
        return group.isEmpty() ? rootGroup() : group;
    }

    protected final int service() throws AnetException {
        List<Integer> given = givenServices();
        if (given.size() > 1) {
            throw Failure.INVALID.because("this command takes one service, not " + given.size());
        }
        return given.isEmpty() ? Services.FIRST : given.get(0);
    }

    @Override
    protected void check() throws IOException {
        service();
    }

    protected final Service register(AnetClient client) throws AnetException {
        return client.register(group(), service());
    }
}
