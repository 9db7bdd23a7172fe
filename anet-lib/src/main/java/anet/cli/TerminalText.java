package anet.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Failure;
import anet.base.SafeText;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/**
 * An output stream that makes untrusted data safe for a terminal: it escapes control characters, and refuses binary
 * data.
 */
final class TerminalText extends OutputStream {
    private final OutputStream out;
    /** Bytes held back until the next write: a possibly incomplete UTF-8 character, or a CR that an LF may follow. */
    private byte[] held = {};

    TerminalText(OutputStream out) {
        this.out = out;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        byte[] all = Arrays.copyOf(held, held.length + length);
        System.arraycopy(bytes, offset, all, held.length, length);
        int end = all.length;
        if (end > 0 && all[end - 1] == '\r') {
            end--;
        } else {
            while (end > 0
                    && all.length - end < 4
                    && all[end - 1] < 0
                    && (end == all.length || (all[end] & 0xC0) == 0x80)) {
                end--;
            }
        }
        held = Arrays.copyOfRange(all, end, all.length);
        show(Arrays.copyOf(all, end));
    }

    private void show(byte[] bytes) throws IOException {
        String text = SafeText.decode(bytes);
        long invalidBytes =
                text.chars().filter(unit -> unit >= 0xDC80 && unit <= 0xDCFF).count();
        if (text.indexOf(0) >= 0 || invalidBytes > 4 + text.length() / 5) {
            throw Failure.INVALID.because("the output is binary, and stdout is a terminal", "use -o FILE, or a pipe");
        }
        out.write(SafeText.block(text).getBytes(UTF_8));
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }

    @Override
    public void close() throws IOException {
        show(held);
        held = new byte[0];
        out.flush();
    }
}
