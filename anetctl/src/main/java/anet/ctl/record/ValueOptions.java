package anet.ctl.record;

import anet.base.AnetException;
import anet.base.Parsers;
import anet.cli.Program;
import anet.record.StaticRecord;
import anet.transform.pipeline.KeyOptions;
import anet.transform.pipeline.ValueDecoder;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options for decoding records' values: the decryption keys, and {@code --max-size}. */
final class ValueOptions {
    @Option(
            names = "--max-size",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description = "Refuse a value that is larger than this once its transforms are undone (16G).")
    private long maxBytes = StaticRecord.MAX_VALUE_BYTES;

    @Mixin
    private final KeyOptions keys = new KeyOptions();

    ValueDecoder decoder(Program program) throws AnetException {
        return new ValueDecoder(program, keys.forDecoding(), maxBytes);
    }
}
