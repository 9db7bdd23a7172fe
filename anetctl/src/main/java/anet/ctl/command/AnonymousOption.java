package anet.ctl.command;

import anet.sdk.Service;
import picocli.CommandLine.Option;

/** The {@code --anonymous} option, which has a command's queries or writes sent through a proxy chain. */
public final class AnonymousOption {
    @Option(
            names = "--anonymous",
            description =
                    "Hand it down a proxy chain, whose proxy sends it as its own. Exits 6, and sends nothing, where no chain can be had.")
    public boolean given;

    public Service apply(Service service) {
        return given ? service.anonymously() : service;
    }
}
