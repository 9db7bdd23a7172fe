package anet.http;

import anet.command.ChannelCommand;
import anet.command.Reply;
import anet.command.Target;
import anet.crypto.VerifyingKey;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshaker13;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;

/**
 * The HTTP handler that opens or accepts one two-way channel and relays its data. With GET the data goes over a
 * WebSocket, on which an empty message ends a direction. With POST it goes in the request body and the response body.
 */
final class ChannelRoute {
    private static final int PIECE_BYTES = 256 << 10;
    private static final int MAX_FRAME_BYTES = 1 << 20;
    /** What the node counts for each write beyond its bytes. */
    private static final int OVERHEAD_BYTES = 64;

    private final Exchange exchange;
    private final Channel socket;
    private final Target target;
    private final int hops;
    private final boolean webSocket;
    private final Queue<byte[]> unsent = new ArrayDeque<>();
    private long id;
    private long roomBytes;
    private boolean awaitingRoom = true;
    private boolean inputEnded;
    private boolean outputEndSent;

    private ChannelRoute(Exchange exchange, RequestParameters parameters) throws IOException {
        this.exchange = exchange;
        this.socket = exchange.connection.channel;
        this.hops = parameters.number("hops", ChannelCommand.DEFAULT_HOPS, ChannelCommand.MAX_HOPS);
        this.webSocket = exchange.request.method().equals(HttpMethod.GET);
        HttpHeaders requestHeaders = exchange.request.headers();
        if (webSocket
                && !(requestHeaders.containsValue("Upgrade", "websocket", true)
                        && requestHeaders.containsValue("Connection", "upgrade", true)
                        && requestHeaders.contains("Sec-WebSocket-Key")
                        && requestHeaders.contains("Sec-WebSocket-Version", "13", false))) {
            exchange.headers.set("Upgrade", "websocket");
            throw new HttpError(
                    HttpResponseStatus.UPGRADE_REQUIRED,
                    "GET takes a WebSocket of version 13",
                    "or POST, whose two bodies are the channel");
        }
        this.target = exchange.register(parameters);
    }

    static void open(Exchange exchange, RequestParameters parameters) throws IOException {
        String key = parameters.key("key");
        ChannelRoute route = new ChannelRoute(exchange, parameters);
        ChannelCommand open = new ChannelCommand.Open(
                route.target,
                "anet",
                parameters.publicKey(parameters.required("address")).toString(),
                "",
                key,
                route.hops,
                parameters.duration("timeout", "30s").toMillis(),
                false);
        route.receive();
        exchange.submit(open, reply -> {
            route.begin(((Reply.Count) reply).label(), false);
            route.run(((Reply.Count) reply).count());
        });
    }

    static void listen(Exchange exchange, RequestParameters parameters) throws IOException {
        String key = parameters.key("key");
        List<VerifyingKey> allowed = new ArrayList<>();
        for (String text : parameters.all("allow")) {
            allowed.add(parameters.publicKey(text));
        }
        ChannelRoute route = new ChannelRoute(exchange, parameters);
        route.receive();
        exchange.submit(new ChannelCommand.Listen(route.target, key, route.hops, true, allowed), reply -> {
            route.begin(((Reply.Count) reply).label(), true);
            exchange.submit(
                    new ChannelCommand.Accept(route.target, ((Reply.Count) reply).count()),
                    accepted -> route.run(((Reply.Count) accepted).count()));
        });
    }

    private void receive() throws HttpError {
        if (!webSocket) {
            exchange.receive(Long.MAX_VALUE, this::received);
        }
    }

    private void begin(String address, boolean announce) {
        exchange.headers.set("Anet-Address", address);
        if (!webSocket) {
            exchange.headers.set("X-Accel-Buffering", "no");
            exchange.begin(HttpResponseStatus.OK, Exchange.BYTES, -1);
            socket.flush();
            return;
        }
        exchange.upgraded();
        exchange.frames = this::frame;
        exchange.lateError =
                error -> close(WebSocketCloseStatus.INTERNAL_SERVER_ERROR, String.valueOf(error.getMessage()));
        DefaultFullHttpRequest whole = new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/");
        whole.headers().set(exchange.request.headers());
        new WebSocketServerHandshaker13("", null, false, MAX_FRAME_BYTES)
                .handshake(socket, whole, exchange.headers, socket.newPromise());
        exchange.startHeartbeat(() -> socket.writeAndFlush(new PingWebSocketFrame()));
        if (announce) {
            // Many WebSocket clients cannot read the headers.
            socket.writeAndFlush(new TextWebSocketFrame(address));
        }
    }

    private void frame(WebSocketFrame frame) {
        if (frame instanceof CloseWebSocketFrame) {
            close(WebSocketCloseStatus.ENDPOINT_UNAVAILABLE, "closed before both directions had ended");
        } else if (frame instanceof PingWebSocketFrame && socket.isWritable()) {
            socket.writeAndFlush(new PongWebSocketFrame(frame.content().retain()));
        } else if (!(frame instanceof PingWebSocketFrame || frame instanceof PongWebSocketFrame)) {
            received(
                    ByteBufUtil.getBytes(frame.content()),
                    frame.isFinalFragment()
                            && !(frame instanceof ContinuationWebSocketFrame)
                            && !frame.content().isReadable());
        }
    }

    /** A close frame has room for 123 bytes of reason. */
    private void close(WebSocketCloseStatus status, String reason) {
        String ascii = reason.replaceAll("[^ -~]", "?");
        exchange.end(socket.writeAndFlush(
                new CloseWebSocketFrame(status, ascii.substring(0, Math.min(ascii.length(), 120)))));
    }

    private void run(long channel) {
        id = channel;
        awaitingRoom = false;
        exchange.submit(end(ChannelCommand.Ending.AWAIT), done -> {
            if (webSocket) {
                close(WebSocketCloseStatus.NORMAL_CLOSURE, "");
            } else {
                exchange.end();
            }
        });
        read();
        write();
    }

    private ChannelCommand end(ChannelCommand.Ending ending) {
        return new ChannelCommand.End(target, id, ending);
    }

    private void read() {
        exchange.submit(new ChannelCommand.Read(target, id, PIECE_BYTES), reply -> {
            byte[] bytes = ((Reply.Bytes) reply).bytes();
            if (webSocket) {
                socket.writeAndFlush(new BinaryWebSocketFrame(Unpooled.wrappedBuffer(bytes)));
            } else {
                exchange.write(bytes);
            }
            exchange.thenWhenDrained(
                    bytes.length > 0
                            ? this::read
                            : () -> exchange.submit(end(ChannelCommand.Ending.INPUT), done -> {}));
        });
    }

    private void received(byte[] bytes, boolean last) {
        for (int start = 0; start < bytes.length && !inputEnded; start += PIECE_BYTES) {
            unsent.add(Arrays.copyOfRange(bytes, start, Math.min(bytes.length, start + PIECE_BYTES)));
        }
        inputEnded |= last;
        write();
    }

    private void write() {
        while (!awaitingRoom && !unsent.isEmpty()) {
            if (roomBytes > 0) {
                roomBytes -= unsent.element().length + OVERHEAD_BYTES;
                exchange.submit(new ChannelCommand.Write(target, id, unsent.remove()), done -> {});
            } else {
                awaitingRoom = true;
                exchange.submit(new ChannelCommand.Write(target, id, new byte[0]), room -> {
                    roomBytes = ((Reply.Count) room).count();
                    awaitingRoom = false;
                    write();
                });
            }
        }
        exchange.pauseInput(!unsent.isEmpty() && !inputEnded);
        if (inputEnded && !awaitingRoom && !outputEndSent) {
            outputEndSent = true;
            exchange.submit(end(ChannelCommand.Ending.OUTPUT), done -> {});
        }
    }
}
