package anet.config;

import anet.base.AnetException;
import anet.packet.Address;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A parsed Connection element of anet.xml: an address to listen on or to dial, and the protocols spoken there. */
public record ConnectionConfig(
        @Nullable ModuleConfig framing,
        ModuleConfig transport,
        String peerId,
        String subnet,
        List<TransformConfig> transforms,
        Element element) {
    public static final String DEFAULT_SUBNET = "Internet";

    static ConnectionConfig of(Element connection) throws AnetException {
        Element transport = connection.first("ConnectionProtocol").orElseThrow();
        return new ConnectionConfig(
                ModuleConfig.optional(connection, "PacketProtocol"),
                ModuleConfig.of(transport),
                transport.attribute("peerID", "").strip(),
                transport.attribute("subnet", DEFAULT_SUBNET).strip(),
                TransformConfig.allOf(connection),
                connection);
    }

    /** Returns the XML of a Connection element for the address. */
    public static String xml(Address address, List<String> args) {
        return "<Connection>\n  <PacketProtocol module=" + ConfigFile.quote(address.framing())
                + argsAttribute(address.framingArgs()) + "/>\n  <ConnectionProtocol module="
                + ConfigFile.quote(address.transport())
                + argsAttribute(args)
                + " peerID=" + ConfigFile.quote(address.target()) + "/>\n</Connection>";
    }

    private static String argsAttribute(List<String> args) {
        return args.isEmpty() ? "" : " args=" + ConfigFile.quote(ShellWords.join(args));
    }

    /** What the connection is known by, which for a WebSocket may be a URL that leads to {@code peerId} through a proxy. */
    public Address address() {
        String url = framing == null || !framing.module().equals(Address.WEBSOCKET)
                ? ""
                : String.join(" ", framing.args())
                        .replaceFirst("^(?:.*?" + Address.URL_OPTION + "[= ](\\S+))?.*", "$1");
        if (!url.isEmpty()) {
            return Address.parse(url);
        }
        return new Address(
                framing == null || framing.module().equals(Address.USUAL_FRAMING)
                        ? transport.module()
                        : framing.module() + "+" + transport.module(),
                peerId);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ConnectionConfig that
                && Objects.equals(framing, that.framing)
                && transport.equals(that.transport)
                && peerId.equals(that.peerId)
                && subnet.equals(that.subnet)
                && transforms.equals(that.transforms);
    }

    @Override
    public int hashCode() {
        return Objects.hash(framing, transport, peerId, subnet, transforms);
    }
}
