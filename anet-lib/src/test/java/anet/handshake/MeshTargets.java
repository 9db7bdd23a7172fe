package anet.handshake;

import anet.FuzzTarget;
import anet.filter.RulesFilter;
import anet.module.SecurityRequirement;
import anet.packet.Address;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.HostPort;
import anet.packet.NodeId;
import java.util.List;
import java.util.stream.Stream;

public final class MeshTargets {
    private MeshTargets() {}

    public static FuzzTarget messages() {
        List<Address> addresses = List.of(Address.parse("websocket+tcp://node.example:7461"));
        List<SecurityRequirement> requirements = List.of(
                new SecurityRequirement("rules", "deny service=9,over=1K"),
                new SecurityRequirement("rules", "services 1,7-9"),
                new SecurityRequirement("rules", "max-rate 100000"));
        List<byte[]> seeds = Stream.of(
                        new MeshMessage.Hello(1, true, false, 20_000, addresses, requirements),
                        new MeshMessage.Bye(true, "why"),
                        new MeshMessage.Pong(1, true, 2),
                        new MeshMessage.Peers(
                                List.of(new MeshMessage.Listing(NodeId.of(new byte[NodeId.BYTES]), addresses))),
                        new MeshMessage.Requirements(requirements))
                .map(message -> message.write(new ByteWriter()).toBytes())
                .toList();
        return new FuzzTarget("handshake", seeds, bytes -> {
            MeshMessage message = MeshMessage.read(new ByteReader(bytes));
            if (message instanceof MeshMessage.Requirements told) {
                new RulesFilter()
                        .promise(
                                "rules",
                                told.all().stream()
                                        .map(SecurityRequirement::definition)
                                        .toList());
            } else if (message instanceof MeshMessage.Hello hello) {
                for (Address address : hello.addresses()) {
                    HostPort.parse(address.isLoopback() ? address.framing() : address.location());
                }
            }
        });
    }
}
