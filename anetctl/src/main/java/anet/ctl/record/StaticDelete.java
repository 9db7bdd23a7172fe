package anet.ctl.record;

import anet.cli.Program;
import anet.command.WriteOptions;
import anet.ctl.command.AnonymousOption;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code anetctl static delete}: deletes a record on every node, or with {@code --local} on this node only. */
@CommandLine.Command(
        name = "delete",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Delete a record on every node. Exits 3 if there is none.",
        footer = {"%nExample:", "  anetctl static delete disks old-laptop"})
final class StaticDelete extends RecordAction {
    @Mixin
    private final SignOption sign = new SignOption();

    @Mixin
    private final LocalOptions local = new LocalOptions();

    @Mixin
    private final AnonymousOption anonymous = new AnonymousOption();

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        Futures.await(anonymous
                .apply(register(client))
                .deleteAsync(
                        name(local.publisher(sign.publisher(program), home())),
                        local.apply(sign.apply(WriteOptions.PLAIN))));
        return 0;
    }
}
