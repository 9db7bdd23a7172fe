package anet.ctl.record;

import anet.base.AnetException;
import anet.cli.Program;
import anet.command.WriteOptions;
import anet.record.RecordName;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl static change}: replaces the value of an existing record, optionally only at a given version. */
@CommandLine.Command(
        name = "change",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Like put, for a record that exists on this node; else it exits 3.",
        footer = {"%nExample:", "  anetctl static change motd --value 'back at one' --if-version 1767225600000"})
final class StaticChange extends StaticPut {
    @Option(
            names = "--if-version",
            paramLabel = "VERSION",
            description = "Exit 6 unless this node's copy has that version, as 'list --json' shows it.")
    private @Nullable Long version;

    @Mixin
    private final LocalOptions local = new LocalOptions();

    @Override
    protected void check() throws IOException {
        super.check();
        positive("--if-version", version);
        exclusive("--local and --replicas", local.local, replicas > 0);
        exclusive("--local and --wait-all", local.local, waitAll.given);
        exclusive("--local and --expire", local.local, lifetime != null);
    }

    @Override
    WriteOptions options() throws AnetException {
        return local.apply(
                version == null
                        ? super.options().onlyIfPresent()
                        : super.options().onlyIfVersion(version));
    }

    @Override
    RecordName name(Program program) throws IOException {
        return name(local.publisher(sign.publisher(program), home()));
    }
}
