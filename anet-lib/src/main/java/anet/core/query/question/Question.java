package anet.core.query.question;

import anet.command.SendQueries;
import anet.crypto.Sha256;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.FormatTag;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import anet.packet.Topics;
import java.time.Duration;
import java.util.HexFormat;
import java.util.random.RandomGenerator;

/**
 * A question as it is flooded. Nothing in it changes from hop to hop, or names the asker. One on the control service is
 * for the nodes themselves.
 *
 * <pre>fields: 16 random bytes, varint lifetime in ms, text topic</pre>
 *
 * @param id in hex, the start of a hash of all that the question says; so an answer fits no other question
 */
record Question(Aep packet, String id, Duration lifetime, String topic) {
    static final int ID_BYTES = 16;
    static final Duration MAX_LIFETIME = Duration.ofHours(1);

    static Question of(RandomGenerator random, int service, Duration lifetime, String topic, byte[] data) {
        byte[] fields = new ByteWriter()
                .i64(random.nextLong())
                .i64(random.nextLong())
                .varint(lifetime.toMillis())
                .text(topic)
                .toBytes();
        return parse(Aep.of(new Aip(PacketType.QUESTION, service, FormatTag.NULL, fields, data), 0));
    }

    static Question parse(Aep packet) {
        Aip parts = packet.toAip();
        if (parts.totalSize() > SendQueries.MAX_QUERY_BYTES + 1024
                || parts.data().length > SendQueries.MAX_QUERY_BYTES) {
            throw new MalformedException("a question is over the limit of " + SendQueries.MAX_QUERY_BYTES + " bytes");
        }
        ByteReader fields = new ByteReader(parts.fields());
        fields.raw(2 * Long.BYTES);
        return new Question(
                packet,
                HexFormat.of().formatHex(Sha256.of(packet.bytes()), 0, ID_BYTES),
                Duration.ofMillis(Math.min(fields.varint(), MAX_LIFETIME.toMillis())),
                Topics.read(fields));
    }

    /** The part of the id by which duplicates are found. */
    long shortId() {
        return HexFormat.fromHexDigitsToLong(id, 0, 2 * Long.BYTES);
    }
}
