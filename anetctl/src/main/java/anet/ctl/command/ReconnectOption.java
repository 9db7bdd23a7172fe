package anet.ctl.command;

import picocli.CommandLine.Option;

/** The {@code --reconnect} option of the commands that run on. {@link ClientAction} acts on it. */
public final class ReconnectOption {
    static final String NAME = "--reconnect";

    @Option(names = NAME, description = "Wait for a daemon that is not there yet, and go on after it has restarted.")
    public boolean given;
}
