package anet.core.query.question;

import anet.command.SendQueries;
import anet.crypto.Sha256;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import java.util.HexFormat;
import java.util.function.Consumer;

/**
 * One node's signed answer to a question. A node gives one for each of its listeners, or else one that says that nobody
 * listens.
 *
 * <pre>fields: 16 bytes question id, 32 bytes node key, u8 index, u8 count, u8 kind, u8 exit code, 64 bytes signature</pre>
 *
 * @param count how many answers the node gives in all
 */
record Answer(
        String question,
        VerifyingKey key,
        int index,
        int count,
        int kind,
        int exitCode,
        byte[] data,
        byte[] signature) {
    /** The kinds. A listener that goes away without answering counts as nobody. */
    static final int NOBODY = 0;

    static final int WHOLE = 1;
    static final int TRUNCATED = 2;
    static final int MAX_COUNT = 16;

    /** Signs and sends one of this node's answers. It does not hold on to the question's data. */
    record Signer(SigningKey key, String question, int service, int index, int count, Consumer<Aep> back) {
        Signer(SigningKey key, Question question, int index, int count, Consumer<Aep> back) {
            this(key, question.id(), question.packet().service(), index, count, back);
        }

        void send(int kind, int exitCode, byte[] data) {
            Answer answer = new Answer(question, key.verifyingKey(), index, count, kind, exitCode, data, new byte[0]);
            byte[] fields = answer.writeFields(new ByteWriter())
                    .raw(key.sign(answer.signedBytes()))
                    .toBytes();
            back.accept(Aep.of(new Aip(PacketType.ANSWER, service, FormatTag.NULL, fields, data), 0));
        }
    }

    static Answer parse(Aep packet) {
        Aip parts = packet.toAip();
        ByteReader in = new ByteReader(parts.fields());
        Answer answer = new Answer(
                HexFormat.of().formatHex(in.raw(Question.ID_BYTES)),
                new VerifyingKey(in.raw(VerifyingKey.BYTES)),
                in.u8(),
                in.u8(),
                in.u8(),
                in.u8(),
                parts.data(),
                in.raw(VerifyingKey.SIGNATURE_BYTES));
        if (answer.index >= answer.count
                || answer.count > MAX_COUNT
                || answer.data.length > SendQueries.MAX_QUERY_BYTES) {
            throw new MalformedException("an answer has an impossible number or size");
        }
        return answer;
    }

    private ByteWriter writeFields(ByteWriter out) {
        return out.raw(HexFormat.of().parseHex(question))
                .raw(key.toBytes())
                .u8(index)
                .u8(count)
                .u8(kind)
                .u8(exitCode);
    }

    private byte[] signedBytes() {
        return writeFields(new ByteWriter().text("anet answer v1"))
                .raw(Sha256.of(data))
                .toBytes();
    }

    boolean isAuthentic() {
        return key.verifies(signedBytes(), signature);
    }
}
