package anet.config;

import anet.base.AnetException;
import anet.packet.Address;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A Connection element: an address to listen on or to dial, and the protocols spoken there. */
public record ConnectionConfig(
        @Nullable ModuleConfig framing, ModuleConfig transport, String peerId, String subnet, Element element) {
    public static final String DEFAULT_SUBNET = "Internet";

    static ConnectionConfig of(Element connection) throws AnetException {
        Optional<Element> transform = connection.first("DataTransform");
        if (transform.isPresent()) {
            throw transform.get().problem("this version cannot transform a connection's traffic", "remove the element");
        }
        Element transport = connection.first("ConnectionProtocol").orElseThrow();
        return new ConnectionConfig(
                ModuleConfig.optional(connection, "PacketProtocol"),
                ModuleConfig.of(transport),
                transport.attribute("peerID", "").strip(),
                transport.attribute("subnet", DEFAULT_SUBNET).strip(),
                connection);
    }

    /** The text of a Connection element with the usual packet protocol. */
    public static String xml(Address address, List<String> args) {
        return "<Connection>\n  <PacketProtocol module=\"fragment\"/>\n  <ConnectionProtocol module="
                + ConfigFile.quote(address.protocol())
                + (args.isEmpty() ? "" : " args=" + ConfigFile.quote(ShellWords.join(args)))
                + " peerID=" + ConfigFile.quote(address.location()) + "/>\n</Connection>";
    }

    public Address address() {
        return new Address(transport.module(), peerId);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ConnectionConfig that
                && Objects.equals(framing, that.framing)
                && transport.equals(that.transport)
                && peerId.equals(that.peerId)
                && subnet.equals(that.subnet);
    }

    @Override
    public int hashCode() {
        return Objects.hash(framing, transport, peerId, subnet);
    }
}
