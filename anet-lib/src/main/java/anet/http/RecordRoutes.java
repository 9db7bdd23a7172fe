package anet.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.command.WriteOptions;
import anet.packet.ByteWriter;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.StaticRecord;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.util.Arrays;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP handlers that list, get, put and delete records. Values stream in both directions, at the pace of the slower
 * side.
 */
final class RecordRoutes {
    private static final int HANDLE = 1;
    private static final int PIECE_BYTES = 256 << 10;
    private static final Pattern RANGE = Pattern.compile("(?i)bytes=(\\d{0,18})-(\\d{0,18})");

    private RecordRoutes() {}

    private static RecordName name(RequestParameters parameters) throws IOException {
        RecordName name = new RecordName(
                parameters.publisher(),
                parameters.path.substring(Routes.RECORD.length()),
                parameters.text("secondary", ""));
        name.check();
        return name;
    }

    static void list(Exchange exchange, RequestParameters parameters) throws IOException {
        RecordFilter filter = new RecordFilter(
                parameters.publisher(), null, parameters.optional("secondary"), parameters.text("prefix", ""));
        filter.check();
        page(exchange, exchange.register(parameters), filter, new byte[0]);
    }

    private static void page(Exchange exchange, Target target, RecordFilter filter, byte[] cursor) {
        exchange.submit(new StaticCommand.ListRecords(target, filter, false, cursor), reply -> {
            Reply.Page page = (Reply.Page) reply;
            if (cursor.length == 0) {
                exchange.begin(HttpResponseStatus.OK, Exchange.JSON_LINES, -1);
            }
            exchange.write(page.records().stream()
                    .map(record -> record.toJson() + "\n")
                    .collect(Collectors.joining())
                    .getBytes(UTF_8));
            if (page.cursor().length == 0) {
                exchange.end();
            } else {
                exchange.thenWhenDrained(() -> page(exchange, target, filter, page.cursor()));
            }
        });
    }

    static void get(Exchange exchange, RequestParameters parameters) throws IOException {
        RecordName name = name(parameters);
        Target target = exchange.register(parameters);
        get(exchange, target, name, name.secondary().isEmpty() ? name.primary() : "", 0, null);
    }

    /**
     * Where there is no such record, it tries the next slash of {@code path} from {@code from} on as the end of the primary
     * key, with the rest as the secondary. That finds a published file by its path.
     */
    private static void get(
            Exchange exchange,
            Target target,
            RecordName name,
            String path,
            int from,
            @Nullable AnetException firstError) {
        exchange.submit(
                new StaticCommand.Get(target, name, HANDLE),
                reply -> found(exchange, target, (Reply.Value) reply),
                error -> {
                    int slash = path.indexOf('/', from + 1);
                    if (error.failure() != Failure.NOT_FOUND) {
                        throw error;
                    }
                    AnetException missing = firstError == null ? error : firstError;
                    if (slash < 0 || slash == path.length() - 1) {
                        throw missing;
                    }
                    get(
                            exchange,
                            target,
                            new RecordName(name.publisher(), path.substring(0, slash), path.substring(slash + 1)),
                            path,
                            slash,
                            missing);
                });
    }

    private static void found(Exchange exchange, Target target, Reply.Value found) throws HttpError {
        long size = found.info().size();
        String tag = tag(exchange, found.info());
        HttpHeaders requestHeaders = exchange.request.headers();
        exchange.headers.set("Accept-Ranges", "bytes").set("Content-Disposition", "attachment");
        if (Stream.of(String.join(",", requestHeaders.getAll("If-None-Match")).split(",", -1))
                .map(String::strip)
                .anyMatch(Set.of("*", tag, "W/" + tag)::contains)) {
            exchange.answer(HttpResponseStatus.NOT_MODIFIED, "", "");
            return;
        }
        long start = 0;
        long end = size;
        Matcher range = RANGE.matcher(requestHeaders.get("Range", "").strip());
        // A range that is not one plain, forward one is ignored, as HTTP allows.
        boolean partial = range.matches()
                && requestHeaders.get("If-Range", tag).equals(tag)
                && isForward(range.group(1), range.group(2));
        if (partial) {
            boolean suffix = range.group(1).isEmpty();
            start = suffix ? Math.max(0, size - Long.parseLong(range.group(2))) : Long.parseLong(range.group(1));
            end = suffix || range.group(2).isEmpty() ? size : Math.min(size, Long.parseLong(range.group(2)) + 1);
            exchange.headers.set(
                    "Content-Range", "bytes " + (start < end ? start + "-" + (end - 1) : "*") + "/" + size);
            if (start >= end) {
                throw new HttpError(
                        HttpResponseStatus.REQUESTED_RANGE_NOT_SATISFIABLE, "the value has " + size + " bytes", "");
            }
        }
        exchange.begin(
                partial ? HttpResponseStatus.PARTIAL_CONTENT : HttpResponseStatus.OK, Exchange.BYTES, end - start);
        if (exchange.request.method().equals(HttpMethod.HEAD)) {
            exchange.end();
        } else if (found.value().length == size) {
            exchange.write(Arrays.copyOfRange(found.value(), (int) start, (int) end));
            exchange.end();
        } else {
            stream(exchange, target, start, end);
        }
    }

    private static boolean isForward(String first, String last) {
        return (first.isEmpty() || last.isEmpty())
                ? !(first + last).isEmpty()
                : Long.parseLong(first) <= Long.parseLong(last);
    }

    private static String tag(Exchange exchange, RecordInfo info) {
        String tag = '"' + info.sha256() + '"';
        exchange.headers.set("ETag", tag).set("Anet-Version", info.version());
        return tag;
    }

    private static void stream(Exchange exchange, Target target, long start, long end) {
        if (start == end) {
            exchange.end();
            return;
        }
        int length = (int) Math.min(PIECE_BYTES, end - start);
        exchange.submit(new StaticCommand.Read(target, HANDLE, start, length), reply -> {
            exchange.write(((Reply.Bytes) reply).bytes());
            exchange.thenWhenDrained(() -> stream(exchange, target, start + length, end));
        });
    }

    /**
     * Returns a write's options. Conditional and partial writes are refused, since ignoring the condition would
     * overwrite what the client meant to protect.
     */
    private static WriteOptions options(Exchange exchange, RequestParameters parameters) throws AnetException {
        if (Stream.of("If-Match", "If-None-Match", "If-Unmodified-Since", "Content-Range")
                .anyMatch(exchange.request.headers()::contains)) {
            throw Failure.INVALID.because("a write cannot be conditional or partial");
        }
        return WriteOptions.PLAIN.signedWith(parameters.key("sign"));
    }

    static void put(Exchange exchange, RequestParameters parameters) throws IOException {
        WriteOptions plain = options(exchange, parameters);
        WriteOptions options = parameters.optional("expires") == null
                ? plain
                : plain.expiringAfter(parameters.duration("expires", ""));
        RecordName name = name(parameters);
        Target target = exchange.register(parameters);
        exchange.receive(
                Math.min(StaticRecord.MAX_VALUE_BYTES, exchange.connection.policy.maxBodyBytes()), new Exchange.Body() {
                    private ByteWriter piece = new ByteWriter();
                    private int handle;
                    private int unanswered;

                    @Override
                    public void piece(byte[] bytes, boolean last) throws IOException {
                        piece.raw(bytes);
                        if (last) {
                            exchange.submit(
                                    parameters.anonymousIfRequested(
                                            new StaticCommand.Put(target, name, options, handle, piece.toBytes())),
                                    reply -> {
                                        RecordInfo info = ((Reply.Value) reply).info();
                                        tag(exchange, info);
                                        exchange.answer(info.toJson());
                                    });
                        } else if (piece.size() >= PIECE_BYTES) {
                            handle = HANDLE;
                            exchange.pauseInput(++unanswered > 4);
                            exchange.submit(
                                    parameters.anonymousIfRequested(
                                            new StaticCommand.Append(target, handle, piece.toBytes())),
                                    done -> exchange.pauseInput(--unanswered > 4));
                            piece = new ByteWriter();
                        }
                    }
                });
    }

    static void delete(Exchange exchange, RequestParameters parameters) throws IOException {
        WriteOptions options = options(exchange, parameters);
        RecordName name = name(parameters);
        exchange.submit(
                parameters.anonymousIfRequested(new StaticCommand.Delete(exchange.register(parameters), name, options)),
                done -> exchange.done());
    }
}
