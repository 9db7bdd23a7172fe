package anet.transform.pipeline;

import anet.base.BlockInput;
import anet.base.Streams;
import anet.cli.Program;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import anet.module.TransformSettings;
import anet.packet.FormatTag;
import anet.record.StaticRecord;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decodes a record's stored value by undoing the transforms that its format tags name, up to a size limit. */
public final class ValueDecoder {
    @FunctionalInterface
    public interface Reader {
        void read(InputStream value) throws IOException;
    }

    private final Program program;
    private final TransformSettings.Keys keys;
    private final boolean hasKeys;
    private final long maxBytes;
    private @Nullable Formats formats;

    public ValueDecoder(Program program, TransformSettings.Keys keys, long maxBytes) {
        this.program = program;
        this.keys = keys;
        this.hasKeys = !keys.equals(TransformSettings.Keys.NONE);
        this.maxBytes = maxBytes;
    }

    public Program program() {
        return program;
    }

    public boolean hasKeys() {
        return hasKeys;
    }

    /** @param stored the bytes of the record's value as they are stored */
    public void decode(List<FormatTag> tags, InputStream stored, Reader reader) throws IOException {
        if (tags.isEmpty() && !hasKeys) {
            reader.read(maxBytes >= StaticRecord.MAX_VALUE_BYTES ? stored : new SizeLimit(maxBytes).apply(stored));
            return;
        }
        try (Decoder decoder = new Decoder(stored, formats(), keys, program::warn)) {
            reader.read(new SizeLimit(maxBytes)
                    .apply(decoder.expect(Pipeline.ofTags(tags, formats())).data()));
        }
    }

    public void copy(List<FormatTag> tags, InputStream stored, OutputStream out) throws IOException {
        decode(tags, stored, in -> {
            if (in instanceof BlockInput) {
                in.transferTo(out);
            } else {
                Streams.copy(in, out);
            }
        });
    }

    private synchronized Formats formats() throws IOException {
        if (formats == null) {
            formats = ModuleCatalog.of(program.home()).formats();
        }
        return formats;
    }
}
