package anet.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.Parsers;
import anet.base.SavedText;
import anet.base.file.PrivateFiles;
import anet.crypto.Sha256;
import anet.io.Pem;
import anet.io.Sockets;
import anet.module.ClientConnection;
import anet.packet.HostPort;
import anet.packet.ServiceSet;
import anet.packet.Services;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code http} gateway module, which lets programs use the node over HTTP and WebSocket. It listens on TCP with a
 * bearer token, or on a Unix socket that only the node's owner can open.
 */
public final class HttpGateway implements ClientConnection {
    private static final int MIN_TOKEN_CHARS = 16;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Serve on TCP, with a bearer token. Off loopback it needs TLS too.")
    private @Nullable String listen;

    @Option(
            names = "--socket",
            paramLabel = "FILE",
            description = "Serve on a Unix socket that only the node's owner can open, without a token.")
    private @Nullable Path socket;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "The token (http.token). If the file is missing, it gets a new one.")
    private Path tokenFile = Path.of("http.token");

    @Option(names = "--tls-cert", paramLabel = "FILE", description = "The certificate chain, in PEM.")
    private @Nullable Path certificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, in PEM.")
    private @Nullable Path key;

    @Option(
            names = "--allow",
            paramLabel = "LIST",
            description =
                    "What clients may do (" + Permission.DEFAULTS + "); there are also config-write, save and keys.")
    private String allowed = Permission.DEFAULTS;

    @Option(
            names = "--services",
            paramLabel = "LIST",
            description = "The services that they may use, as in 1,7-9 (all).")
    private String serviceList = Services.FIRST + "-" + Services.LAST;

    @Option(
            names = "--max-body",
            paramLabel = "SIZE",
            converter = Parsers.Size.class,
            description = "The largest value that may be put (1G).")
    private long maxBodyBytes = 1 << 30;

    @Option(
            names = "--max-clients",
            paramLabel = "N",
            description = "The most connections at once (256). Each may hold a few MiB.")
    private int maxClients = 256;

    @Option(
            names = "--idle",
            paramLabel = "DURATION",
            description = "How long a client may take for a request's head, or stall in a body (30s).")
    private Duration idle = Duration.ofSeconds(30);

    private final Set<Permission> permissions = EnumSet.noneOf(Permission.class);
    private final Set<HttpConnection> connections = new LinkedHashSet<>();
    private Context context;
    private Closeable listener;

    @Override
    public String name() {
        return "http";
    }

    @Override
    public String summary() {
        return "Serves programs over HTTP and WebSocket, with /metrics and /healthz.";
    }

    @Override
    public void checkArgs() throws AnetException {
        if ((listen == null) == (socket == null)) {
            throw Failure.INVALID.because("give either --listen HOST:PORT or --socket FILE");
        } else if ((certificate == null) != (key == null)) {
            throw Failure.INVALID.because("--tls-cert and --tls-key go together");
        } else if (maxClients < 1 || idle.compareTo(Duration.ofSeconds(1)) < 0) {
            throw Failure.INVALID.because("--max-clients must be at least 1, and --idle at least 1s");
        } else if (listen != null
                && !HostPort.parse(listen).host().matches("127(\\.\\d{1,3}){3}|::1|localhost")
                && key == null) {
            throw Failure.INVALID.because(
                    "off loopback, the token would cross the network in the clear",
                    "add --tls-cert and --tls-key, or listen on 127.0.0.1");
        }
        ServiceSet.parse(serviceList);
        for (String word : allowed.split(",", -1)) {
            permissions.add(Permission.parse(word.strip()));
        }
    }

    @Initializer
    @Override
    public void start(Context given) throws IOException {
        context = given;
        Path home = given.home().folder();
        GatewayPolicy policy = new GatewayPolicy(
                listen == null ? null : Sha256.of(token(home.resolve(tokenFile))),
                permissions,
                ServiceSet.parse(serviceList),
                maxBodyBytes,
                idle);
        SslContext tls = certificate == null || key == null ? null : tls(home.resolve(certificate), home.resolve(key));
        ChannelHandler setUp = new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                accept(channel, policy, tls);
            }
        };
        if (listen == null) {
            listener = Sockets.listenPrivately(given.eventLoop(), home.resolve(requireNonNull(socket)), false, setUp);
            return;
        }
        try {
            Channel server = Sockets.listenTcp(given.eventLoop(), Sockets.resolve(listen), setUp);
            listener = server::close;
            given.log().info("serving on port {}", ((InetSocketAddress) server.localAddress()).getPort());
        } catch (AnetException e) {
            throw e.about("cannot serve HTTP on " + listen);
        }
    }

    private byte[] token(Path file) throws IOException {
        if (!Files.exists(file)) {
            byte[] random = new byte[32];
            context.random().nextBytes(random);
            PrivateFiles.create(file, (HexFormat.of().formatHex(random) + "\n").getBytes(US_ASCII));
        }
        List<String> lines = SavedText.read(file).entries();
        if (lines.size() != 1 || !lines.get(0).matches("[!-~]{" + MIN_TOKEN_CHARS + ",}")) {
            throw Failure.INVALID.because(
                    file + " must hold one token of at least " + MIN_TOKEN_CHARS + " ASCII characters",
                    "delete it for a new one");
        }
        return lines.get(0).getBytes(US_ASCII);
    }

    private static SslContext tls(Path chain, Path privateKey) throws IOException {
        try {
            return SslContextBuilder.forServer(Pem.open(chain), Pem.open(privateKey))
                    .build();
        } catch (IllegalArgumentException | SSLException e) {
            throw Failure.INVALID.because(
                    chain + " and " + privateKey + " are not a certificate and its unencrypted key: " + e.getMessage());
        }
    }

    /**
     * Accepts a connection. At the limit of clients, a connection that waits for no response is closed to make room, so
     * that idle strangers keep nobody out.
     */
    private void accept(Channel channel, GatewayPolicy policy, @Nullable SslContext tls) {
        if (connections.size() >= maxClients) {
            connections.stream().filter(HttpConnection::isIdle).findFirst().ifPresent(idler -> {
                connections.remove(idler);
                idler.channel.close();
            });
        }
        if (connections.size() >= 2L * maxClients) {
            channel.close();
            return;
        }
        if (tls != null) {
            channel.pipeline().addLast(tls.newHandler(channel.alloc()));
        }
        HttpConnection connection = new HttpConnection(context, policy, channel, connections.size() >= maxClients);
        connections.add(connection);
        channel.closeFuture().addListener(closed -> connections.remove(connection));
    }

    @Override
    public void stop() {
        List.copyOf(connections).forEach(connection -> connection.channel.close());
        try {
            listener.close();
        } catch (IOException e) {
            context.log().warn("cannot remove {}", AnetException.describe(e));
        }
    }
}
