package anet.ctl.record;

import anet.base.Failure;
import anet.base.SafeText;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The base class of {@code anetctl static list} and {@code static watch}. It holds the options that filter records, and
 * formats a record as a line.
 */
abstract class ListingAction extends KeyedAction {
    @Option(names = "--primary", paramLabel = "KEY", description = "Only this primary key.")
    private @Nullable String primary;

    @Option(names = "--secondary", paramLabel = "KEY", description = "Only this secondary key.")
    private @Nullable String secondary;

    @Option(names = "--prefix", paramLabel = "TEXT", description = "Only primary keys that start with this.")
    private String prefix = "";

    @Mixin
    private final PublisherOption publisher = new PublisherOption();

    @Option(names = "--json", description = "One JSON object a line.")
    boolean json;

    final RecordFilter filter() throws IOException {
        return new RecordFilter(publisher.key(home()), primary == null ? null : bound(primary), secondary, prefix);
    }

    @Override
    protected void check() throws IOException {
        super.check();
        filter().check();
        if (isBound() && primary == null) {
            throw Failure.INVALID.because("--bound needs --primary");
        }
    }

    static String line(RecordInfo record) {
        RecordName name = record.name();
        return SafeText.line(name.primary()) + "\t" + SafeText.line(name.secondary()) + "\t" + record.size()
                + (name.publisher() == null ? "" : "\t" + name.publisher());
    }
}
