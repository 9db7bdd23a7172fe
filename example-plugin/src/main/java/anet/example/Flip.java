package anet.example;

import anet.module.DataTransform;
import anet.module.TransformSettings;
import anet.packet.FormatTag;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A transform format: {@code anet-pack encode -t flip}. */
public final class Flip implements DataTransform {
    @Override
    public String name() {
        return "flip";
    }

    @Override
    public String summary() {
        return "Inverts every bit.";
    }

    @Override
    public List<Format> formats() {
        return List.of(new Format(FormatTag.of("FLIP"), name(), summary(), Set.of(), Map.of()));
    }

    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) {
        return new FilterOutputStream(out) {
            @Override
            public void write(int value) throws IOException {
                out.write(~value);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                byte[] copy = Arrays.copyOfRange(bytes, offset, offset + length);
                flip(copy, 0, length);
                out.write(copy);
            }
        };
    }

    @Override
    public InputStream decode(Format format, TransformSettings settings, InputStream in) {
        return new FilterInputStream(in) {
            @Override
            public int read() throws IOException {
                int value = in.read();
                return value < 0 ? value : ~value & 0xFF;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = in.read(bytes, offset, length);
                flip(bytes, offset, count);
                return count;
            }
        };
    }

    private static void flip(byte[] bytes, int offset, int count) {
        for (int index = offset; index < offset + count; index++) {
            bytes[index] = (byte) ~bytes[index];
        }
    }
}
