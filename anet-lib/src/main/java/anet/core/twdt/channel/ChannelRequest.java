package anet.core.twdt.channel;

import anet.core.twdt.circuit.OnionLayer;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;

/**
 * An opener's request to open or resume a channel. It is the payload of the last message of the end-to-end handshake,
 * Noise XK.
 *
 * @param keys encrypt the messages that follow; new for each pipe
 * @param session a secret that names the channel, and lets the opener resume it
 * @param resuming whether the channel has been open before, so must not be created again
 * @param subnet empty unless the listener is an exit, which then dials {@code target}
 */
public record ChannelRequest(
        byte[] keys, VerifyingKey opener, byte[] session, boolean resuming, String subnet, String target) {
    static final String PROLOGUE = "anet channel v1";
    public static final int SESSION_BYTES = 16;

    public static ChannelRequest read(byte[] payload) {
        ByteReader in = new ByteReader(payload);
        return new ChannelRequest(
                in.raw(OnionLayer.KEYS_BYTES),
                new VerifyingKey(in.raw(VerifyingKey.BYTES)),
                in.raw(SESSION_BYTES),
                in.flag(),
                in.text(),
                in.text());
    }

    public byte[] toBytes() {
        return new ByteWriter()
                .raw(keys)
                .raw(opener.toBytes())
                .raw(session)
                .flag(resuming)
                .text(subnet)
                .text(target)
                .toBytes();
    }
}
