package anet.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Call;
import anet.command.Command;
import anet.command.Event;
import anet.command.NodeCommand;
import anet.command.Reply;
import anet.command.Target;
import anet.module.Client;
import anet.module.ClientConnection;
import anet.module.Timer;
import anet.packet.ByteWriter;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One HTTP request and its response. Handlers use it to read the body, send commands to the node and write the
 * response. It is a client of the node until the response ends.
 */
final class Exchange implements Client {
    static final String JSON = "application/json";
    static final String JSON_LINES = "application/x-ndjson";
    static final String BYTES = "application/octet-stream";

    @FunctionalInterface
    interface Step {
        void run() throws IOException;
    }

    @FunctionalInterface
    interface Then<T> {
        void accept(T value) throws IOException;
    }

    @FunctionalInterface
    interface Body {
        void piece(byte[] bytes, boolean last) throws IOException;
    }

    final HttpConnection connection;
    final HttpRequest request;
    final HttpHeaders headers = new DefaultHttpHeaders();
    Consumer<Event> events = event -> {};
    Consumer<WebSocketFrame> frames = frame -> {};
    /**
     * Handles an error that comes after the response has begun. By default it closes the connection, which is how HTTP
     * signals such an error.
     */
    Consumer<HttpError> lateError;

    private final Channel channel;
    private ClientConnection.@Nullable Session session;
    private @Nullable Body body;
    private @Nullable Step whenDrained;
    private Timer heartbeat = () -> {};
    private long roomBytes;
    private long limitBytes;
    private int unanswered;
    private boolean received;
    private boolean begun;
    private boolean reuse;
    private boolean ended;

    Exchange(HttpConnection connection, HttpRequest request) {
        this.connection = connection;
        this.channel = connection.channel;
        this.request = request;
        this.lateError = error -> channel.close();
        this.received = request.decoderResult().isSuccess()
                && !HttpUtil.isTransferEncodingChunked(request)
                && HttpUtil.getContentLength(request, 0L) == 0;
    }

    void attempt(Step step) {
        try {
            if (!ended) {
                step.run();
            }
        } catch (IOException e) {
            fail(HttpError.of(e));
        }
    }

    /**
     * Submits a command, and passes its reply to {@code then} later, never from inside the node's own code. A failure
     * ends the exchange.
     */
    void submit(Command command, Then<Reply> then) {
        submit(command, then, error -> {
            throw error;
        });
    }

    void submit(Command command, Then<Reply> then, Then<AnetException> ifFailed) {
        if (ended) {
            return;
        }
        if (session == null) {
            session = connection.context.connect(
                    this,
                    new ClientConnection.Trust(connection.policy.permissions().contains(Permission.SAVE), false));
        }
        unanswered++;
        session.submit(
                command,
                reply -> connection.context.afterBatch(() -> attempt(() -> {
                    unanswered--;
                    if (reply instanceof Reply.Failed failed) {
                        ifFailed.accept(failed.error());
                    } else {
                        then.accept(reply);
                    }
                })));
    }

    /** Makes a call to a built-in module. */
    void call(String group, String name, Json argument, Then<Json> then) {
        submit(
                new Call(group, name, argument.toString()),
                reply -> then.accept(reply instanceof Reply.Text text ? Json.parse(text.text()) : new Json()));
    }

    Target register(RequestParameters parameters) throws AnetException {
        Target target = parameters.target();
        submit(new NodeCommand.Register(target, false), done -> {});
        return target;
    }

    boolean waitsForNode() {
        return unanswered > 0;
    }

    /** A body that is declared too large is refused before any of it is read. */
    void receive(long maxBytes, Body sink) throws HttpError {
        if (HttpUtil.getContentLength(request, 0L) > maxBytes) {
            throw HttpError.tooLarge(maxBytes);
        }
        limitBytes = maxBytes;
        roomBytes = maxBytes;
        body = sink;
        if (HttpUtil.is100ContinueExpected(request)) {
            channel.writeAndFlush(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
        }
    }

    void receiveAll(int maxBytes, Then<byte[]> then) throws HttpError {
        ByteWriter all = new ByteWriter();
        receive(maxBytes, (bytes, last) -> {
            all.raw(bytes);
            if (last) {
                then.accept(all.toBytes());
            }
        });
    }

    void content(HttpContent content) {
        received = content instanceof LastHttpContent;
        attempt(() -> {
            roomBytes -= content.content().readableBytes();
            if (content.decoderResult().isFailure()) {
                received = false;
                throw Failure.INVALID.because("the body is cut short, or its chunks are malformed");
            } else if (body != null && roomBytes < 0) {
                throw HttpError.tooLarge(limitBytes);
            } else if (body != null) {
                body.piece(ByteBufUtil.getBytes(content.content()), received);
            }
        });
    }

    void pauseInput(boolean paused) {
        if (!ended) {
            channel.config().setAutoRead(!paused);
        }
    }

    /**
     * Writes the response's head. Its headers stop a browser from running anything that cluster members stored or sent.
     */
    void begin(HttpResponseStatus status, String type, long length) {
        begun = true;
        boolean chunked = length < 0 && request.protocolVersion().equals(HttpVersion.HTTP_1_1);
        reuse = received && HttpUtil.isKeepAlive(request) && connection.mayReuse() && (chunked || length >= 0);
        HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, status, headers);
        headers.set("X-Content-Type-Options", "nosniff")
                .set("Content-Security-Policy", "sandbox; default-src 'none'")
                .set("Cache-Control", "private, no-cache")
                .set("Connection", reuse ? "keep-alive" : "close");
        if (!type.isEmpty()) {
            headers.set("Content-Type", type);
            if (length >= 0) {
                headers.set("Content-Length", length);
            } else if (chunked) {
                headers.set("Transfer-Encoding", "chunked");
            }
        }
        channel.write(response);
    }

    void write(byte[] bytes) {
        channel.writeAndFlush(new DefaultHttpContent(Unpooled.wrappedBuffer(bytes)));
    }

    /** Runs the step once the client has read most of what was written. */
    void thenWhenDrained(Step step) {
        whenDrained = step;
        if (channel.isWritable()) {
            drained();
        }
    }

    void drained() {
        Step step = whenDrained;
        whenDrained = null;
        if (step != null) {
            attempt(step);
        } else if (session != null) {
            session.consumed();
        }
    }

    /**
     * Sends a regular heartbeat, which keeps a quiet stream from looking idle and lets TCP find out that the client has
     * gone.
     */
    void startHeartbeat(Runnable sendHeartbeat) {
        heartbeat = connection.context.repeat(connection.policy.idle().dividedBy(2), () -> {
            if (channel.isWritable()) {
                sendHeartbeat.run();
            }
        });
    }

    /** Notes that the connection has switched to WebSocket, so no HTTP response may follow. */
    void upgraded() {
        begun = true;
    }

    void end() {
        end(channel.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT));
    }

    void end(ChannelFuture sent) {
        release();
        connection.finished(sent, reuse && connection.mayReuse(), !received);
    }

    void answer(HttpResponseStatus status, String type, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        begin(status, type, bytes.length);
        write(bytes);
        end();
    }

    void answer(Object json) {
        answer(HttpResponseStatus.OK, JSON, json + "\n");
    }

    static String lines(List<Json> objects) {
        return objects.stream().map(object -> object + "\n").collect(Collectors.joining());
    }

    void done() {
        answer(HttpResponseStatus.NO_CONTENT, "", "");
    }

    private void fail(HttpError error) {
        if (begun) {
            lateError.accept(error);
            release();
            return;
        }
        if (error.status == HttpResponseStatus.UNAUTHORIZED.code()) {
            headers.set("WWW-Authenticate", "Bearer");
        }
        answer(
                HttpResponseStatus.valueOf(error.status),
                JSON,
                new Json().put("error", error.getMessage()).put("hint", error.hint) + "\n");
    }

    void release() {
        ended = true;
        heartbeat.cancel();
        if (session != null) {
            channel.eventLoop().execute(session::close);
            session = null;
        }
    }

    @Override
    public boolean writable() {
        return channel.isWritable();
    }

    @Override
    public void send(Event event) {
        if (event instanceof Event.Notice notice && !begun) {
            headers.set("Anet-Warning", notice.text().replaceAll("[^ -~]", "?"));
        }
        if (!ended) {
            events.accept(event);
        }
    }
}
