package anet.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Command;
import anet.command.Frame;
import anet.command.Reply;
import anet.core.twdt.relay.ChainMessage;
import anet.crypto.CellCipher;
import anet.crypto.NoiseHandshake;
import anet.crypto.VerifyingKey;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.PacketType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;

/** A chain of one relay, as a {@link RawPeer} builds it by hand. */
public record RawChain(RawPeer member, int circuit, CellCipher sending, CellCipher receiving) {
    private static final int FROM_OPENER = 0x80;
    private static final int DATA = 1;
    private static final int CREATE = 3;

    public static NoiseHandshake handshake(VerifyingKey relay) throws GeneralSecurityException {
        return new NoiseHandshake("NK", "anet hop v1", null, relay, new SecureRandom().generateSeed(32));
    }

    public static void create(RawPeer member, int circuit, byte[] first) throws IOException {
        member.send(cell(CREATE, circuit, first));
    }

    public static RawChain build(RawPeer member, VerifyingKey relay, int circuit)
            throws IOException, GeneralSecurityException {
        NoiseHandshake handshake = handshake(relay);
        create(member, circuit, handshake.write(new byte[0]));
        ByteReader keys = new ByteReader(handshake.read(nextCell(member, circuit)));
        return new RawChain(
                member,
                circuit,
                new CellCipher(keys.raw(CellCipher.KEY_BYTES)),
                new CellCipher(keys.raw(CellCipher.KEY_BYTES)));
    }

    private static Aep cell(int command, int circuit, byte[] body) {
        return Aep.of(
                Aip.of(
                        PacketType.CELL,
                        1,
                        new ByteWriter()
                                .u8(command | FROM_OPENER)
                                .i32(circuit)
                                .raw(body)
                                .toBytes()),
                0);
    }

    private static byte[] nextCell(RawPeer member, int circuit) throws IOException {
        while (true) {
            ByteReader cell = member.await(PacketType.CELL, DATA);
            if (cell.i32() == circuit) {
                return cell.rest();
            }
        }
    }

    public void send(ByteWriter message) throws IOException {
        byte[] sealed = Arrays.copyOf(message.toBytes(), message.size() + CellCipher.TAG_BYTES);
        sending.seal(ByteBuffer.wrap(sealed));
        member.send(cell(DATA, circuit, sealed));
    }

    /** Has the relay run a command as the chain's proxy. */
    public Reply call(Command command) throws IOException {
        send(ChainMessage.proxiedCommand(1, command));
        ByteReader message = receiving.open(ByteBuffer.wrap(nextCell(member, circuit)), new byte[0]);
        assertThat(message.u8()).isEqualTo(ChainMessage.PROXIED_COMMAND);
        return Reply.read(Frame.parse(message.rest()));
    }
}
