package anet.command;

import anet.base.AnetException;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a query or a write so that it goes through a proxy chain. The proxy at the chain's end sends it as its own,
 * which hides the sender.
 */
public record Anonymous(ServiceCommand inner) implements ServiceCommand {
    static final int CODE = 17;

    static @Nullable Anonymous read(ByteReader in) throws AnetException {
        int code = in.u8();
        return code != CODE && Command.read(new Frame(code, 0, in)) instanceof ServiceCommand inner
                ? new Anonymous(inner)
                : null;
    }

    @Override
    public Target target() {
        return inner.target();
    }

    @Override
    public int code() {
        return CODE;
    }

    @Override
    public void write(ByteWriter out) {
        inner.write(out.u8(inner.code()));
    }
}
