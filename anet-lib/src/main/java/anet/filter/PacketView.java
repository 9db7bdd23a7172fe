package anet.filter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import anet.crypto.VerifyingKey;
import anet.packet.Aip;
import anet.packet.PacketType;
import anet.record.RecordInfo;
import anet.record.StaticRecord;
import org.jspecify.annotations.Nullable;

/**
 * The properties of a packet that the rules of the {@link RulesFilter} test.
 *
 * @param kind {@code query}, {@code record}, {@code channel}, or the number of any other type
 * @param size of a query's data or a record's value; 0 for a channel, whose cells say nothing about its bytes
 * @param content the bytes that a {@code contains} condition searches
 * @param publisher whom a record names as its signer; the static module checks the signature
 */
record PacketView(
        int service,
        String kind,
        long size,
        byte[] content,
        @Nullable VerifyingKey publisher) {
    static final String QUERY = "query";
    static final String RECORD = "record";
    static final String CHANNEL = "channel";

    /** @throws anet.packet.MalformedException for a record that cannot be read */
    static PacketView of(Aip packet) {
        if (packet.type() == PacketType.RECORD) {
            RecordInfo info = StaticRecord.parse(packet.data()).info();
            return new PacketView(
                    packet.service(),
                    RECORD,
                    info.size(),
                    packet.data(),
                    info.name().publisher());
        } else if (packet.type() == PacketType.CELL
                || (packet.type() == PacketType.QUERY && packet.format().equals(PacketType.LOOKUP))) {
            return new PacketView(packet.service(), CHANNEL, 0, new byte[0], null);
        }
        String kind = packet.type() == PacketType.QUERY
                        || packet.type() == PacketType.QUESTION
                        || packet.type() == PacketType.ANSWER
                ? QUERY
                : Integer.toString(packet.type());
        return new PacketView(packet.service(), kind, packet.data().length, packet.data(), null);
    }

    /** Whether the content contains the bytes, which are given as Latin-1 text: one character for each byte. */
    boolean contains(String bytes) {
        return new String(content, ISO_8859_1).contains(bytes);
    }
}
