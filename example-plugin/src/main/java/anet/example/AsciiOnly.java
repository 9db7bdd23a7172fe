package anet.example;

import anet.module.ClusterFilter;
import anet.module.Connection;
import anet.module.SecurityRequirement;
import anet.packet.Aip;
import anet.packet.FormatTag;
import anet.packet.PacketType;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A filter that passes a query only if it is ASCII, and asks its peers to send no others. */
public final class AsciiOnly implements ClusterFilter {
    @Override
    public String name() {
        return "ascii";
    }

    @Override
    public String summary() {
        return "Refuses queries that are not ASCII.";
    }

    /** A peer that runs the same filter follows it. Any other declines the link. */
    @Override
    public List<SecurityRequirement> requirements() {
        return List.of(new SecurityRequirement("charset", "ascii"));
    }

    @Override
    public Verdict incoming(Connection from, Aip packet) {
        return outgoing(from, packet);
    }

    @Override
    public Verdict outgoing(@Nullable Connection to, Aip packet) {
        boolean plainQuery =
                packet.type() == PacketType.QUERY && packet.format().equals(FormatTag.NULL);
        byte[] data = packet.data();
        return plainQuery && IntStream.range(0, data.length).anyMatch(index -> data[index] < 0)
                ? Verdict.DROP
                : Verdict.PASS;
    }

    @Override
    public String explain(Aip refused) {
        return "it is not ASCII";
    }
}
