package anet.ctl.record;

import anet.crypto.VerifyingKey;
import anet.record.RecordName;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Parameters;

/** The base class of the commands that act on one record, which is named by its primary and secondary keys. */
abstract class RecordAction extends KeyedAction {
    @Parameters(index = "0", paramLabel = "PRIMARY", description = "The primary key: UTF-8, up to 1 KiB.")
    private String primary = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "SECONDARY", description = "The secondary key (empty).")
    private String secondary = "";

    final RecordName name(@Nullable VerifyingKey publisher) {
        return new RecordName(publisher, bound(primary), secondary);
    }

    @Override
    protected void check() throws IOException {
        super.check();
        name(null).check();
    }
}
