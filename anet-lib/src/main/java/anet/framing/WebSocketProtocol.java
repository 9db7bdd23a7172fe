package anet.framing;

import anet.base.AnetException;
import anet.base.Failure;
import anet.io.Pem;
import anet.module.Connection;
import anet.module.ModuleContext;
import anet.module.PacketProtocol;
import anet.packet.Address;
import anet.packet.Aep;
import anet.transform.pipeline.Decoder;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code websocket} packet protocol. It wraps a link in a WebSocket, so that the link can pass through an HTTP
 * reverse proxy. The cluster's TLS runs inside the WebSocket, and packets are framed as by {@link FragmentProtocol}.
 */
public final class WebSocketProtocol implements PacketProtocol {
    private static final int MAX_MESSAGE_BYTES = 1 << 20;
    private static final int MAX_HTTP_BYTES = 16 << 10;
    private static final Pattern URL = Pattern.compile("wss?://([^/]{1,140})(/[^?]{0,140})?");

    @Option(
            names = "--path",
            paramLabel = "PATH",
            description = "The path that is asked for (/anet). A listener answers on any.")
    private String path = "/anet";

    @Option(
            names = "--host",
            paramLabel = "NAME",
            description = "The Host header, where that is not the dialled address.")
    private String host = "";

    @Option(
            names = "--tls",
            description = "Dial with HTTPS, for a proxy that wants it. The link has its own TLS inside either way.")
    private boolean tls;

    @Option(
            names = "--ca",
            paramLabel = "FILE",
            description = "With --tls: trust these PEM certificates instead of Java's.")
    private @Nullable Path authorities;

    @Option(
            names = Address.URL_OPTION,
            paramLabel = "URL",
            description =
                    "As in wss://example.org/anet. A listener puts it in invites and discovery. For a dialler it stands for --tls, --host and --path.")
    private @Nullable String url;

    private final PacketProtocol fragments = new FragmentProtocol();
    private @Nullable SslContext https;

    @Override
    public String name() {
        return Address.WEBSOCKET;
    }

    @Override
    public String summary() {
        return "Makes the link a WebSocket, so that it passes an HTTP reverse proxy.";
    }

    @Override
    public void checkArgs() throws AnetException {
        if (url != null) {
            Matcher parts = URL.matcher(url);
            if (!parts.matches()) {
                throw Failure.INVALID.because("'" + url + "' is not ws://HOST[:PORT][/PATH], or the same with wss");
            }
            tls = url.startsWith("wss");
            host = parts.group(1);
            path = Objects.toString(parts.group(2), path);
        }
        if (!path.matches("/([\\w./~!$&'()*+,;=:@?-]|%\\p{XDigit}{2})*")) {
            throw Failure.INVALID.because("--path must start with a slash, and be percent-encoded");
        } else if (!host.matches("([A-Za-z0-9.-]*|\\[[0-9A-Fa-f:.]+])(:\\d{1,5})?")) {
            throw Failure.INVALID.because("--host is '" + host + "', not a host name");
        } else if (authorities != null && !tls) {
            throw Failure.INVALID.because("--ca needs --tls");
        }
    }

    @Override
    public void start(ModuleContext context) throws IOException {
        if (tls) {
            SslContextBuilder builder = SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
            if (authorities != null) {
                Pem.read(context.home().folder().resolve(authorities), builder::trustManager);
            }
            https = builder.build();
        }
    }

    @Override
    public void wrap(ChannelPipeline pipeline, @Nullable String dialled) {
        if (dialled == null) {
            pipeline.addLast(
                    new HttpServerCodec(),
                    new HttpObjectAggregator(MAX_HTTP_BYTES),
                    new WebSocketServerProtocolHandler(WebSocketServerProtocolConfig.newBuilder()
                            .websocketPath("/")
                            .checkStartsWith(true)
                            .maxFramePayloadLength(MAX_MESSAGE_BYTES)
                            .forceCloseTimeoutMillis(1000)
                            .build()));
        } else {
            String authority = !host.isEmpty()
                    ? host
                    : dialled.matches("([A-Za-z0-9.-]+|\\[[0-9A-Fa-f:.]+]):\\d+") ? dialled : "localhost";
            URI uri = URI.create((tls ? "wss://" : "ws://") + authority + path);
            if (https != null) {
                pipeline.addLast(
                        https.newHandler(pipeline.channel().alloc(), uri.getHost(), Math.max(0, uri.getPort())));
            }
            pipeline.addLast(
                    new HttpClientCodec(),
                    new HttpObjectAggregator(MAX_HTTP_BYTES),
                    new WebSocketClientProtocolHandler(WebSocketClientProtocolConfig.newBuilder()
                            .webSocketUri(uri)
                            .generateOriginHeader(false)
                            .maxFramePayloadLength(MAX_MESSAGE_BYTES)
                            .forceCloseTimeoutMillis(1000)
                            .build()));
        }
        pipeline.addLast(new WebSocketBytes());
    }

    @Override
    public int write(Connection.Lane lane, Aep packet, int offset, ByteBuf out) {
        return fragments.write(lane, packet, offset, out);
    }

    @Override
    public Decoder newDecoder() {
        return fragments.newDecoder();
    }
}
