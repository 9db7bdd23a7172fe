package anet.ctl;

import anet.base.AnetException;
import anet.base.Parsers;
import anet.chain.KeyOptions;
import anet.cli.Program;
import anet.record.StaticRecord;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How values are read: with which keys, and up to what size. */
final class ValueOptions {
    @Option(
            names = "--max-size",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description = "Refuse a value that is larger than this once its transforms are undone (16G).")
    private long maxBytes = StaticRecord.MAX_VALUE_BYTES;

    @Mixin
    private final KeyOptions keys = new KeyOptions();

    Values values(Program program) throws AnetException {
        return new Values(program, keys.forDecoding(), maxBytes);
    }
}
