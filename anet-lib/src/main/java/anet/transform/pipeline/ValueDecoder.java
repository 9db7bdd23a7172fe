package anet.transform.pipeline;

import anet.cli.Program;
import anet.loader.Formats;
import anet.loader.ModuleCatalog;
import anet.module.TransformSettings;
import anet.packet.FormatTag;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Decodes a record's stored value by undoing the transforms that its format tags name, up to a size limit. */
public record ValueDecoder(Program program, TransformSettings.Keys keys, long maxBytes) {
    @FunctionalInterface
    public interface Reader {
        void read(InputStream value) throws IOException;
    }

    /** @param stored the bytes of the record's value as they are stored */
    public void decode(List<FormatTag> tags, InputStream stored, Reader reader) throws IOException {
        if (tags.isEmpty() && keys.equals(TransformSettings.Keys.NONE)) {
            reader.read(new SizeLimit(maxBytes).apply(stored));
            return;
        }
        Formats formats = ModuleCatalog.with(program.home().modules()).formats();
        try (Decoder decoder = new Decoder(stored, formats, keys, program::warn)) {
            reader.read(new SizeLimit(maxBytes)
                    .apply(decoder.expect(Pipeline.ofTags(tags, formats)).data()));
        }
    }
}
