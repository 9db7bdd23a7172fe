package anet.transform.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import anet.base.Failure;
import anet.base.SavedStream;
import anet.base.Streams;
import anet.module.Archive;
import anet.module.DataTransform;
import anet.transform.text.Base64Input;
import anet.transform.text.QuotedPrintable;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.codec.DecodeMonitor;
import org.apache.james.mime4j.codec.DecoderUtil;
import org.apache.james.mime4j.message.DefaultBodyDescriptorBuilder;
import org.apache.james.mime4j.message.MaximalBodyDescriptor;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.stream.RecursionMode;
import org.jspecify.annotations.Nullable;

/**
 * Reads the attachments of a mail message, at any depth, as archive entries. A message with a single part yields that
 * part as its only file.
 */
final class MimeReader implements Archive.Reader {
    private static final MimeConfig LIMITS = MimeConfig.custom()
            .setMaxContentLen(-1)
            .setMaxLineLen(1 << 20)
            .setMaxHeaderLen(1 << 20)
            .setMaxHeaderCount(1000)
            .setMaxTotalHeaderCount(100_000)
            .setMaxTotalHeaderLen(32 << 20)
            .setMaxPartCount(10_000)
            .setMaxNestingDepth(32)
            .build();

    /** Tolerates the usual sloppiness of mail, but not a message that stops early. */
    private static final DecodeMonitor MONITOR = new DecodeMonitor() {
        @Override
        public boolean warn(String problem, String recovery) {
            return problem.contains("ended prematurely");
        }

        @Override
        public boolean isListening() {
            return true;
        }
    };

    private final MimeTokenStream tokens = new MimeTokenStream(LIMITS, MONITOR, new DefaultBodyDescriptorBuilder());
    private final Set<String> names = new HashSet<>();
    private InputStream content = InputStream.nullInputStream();
    private boolean multipart;

    MimeReader(InputStream in) throws IOException {
        BufferedInputStream buffered = Streams.buffered(in);
        String head = new String(Streams.peek(buffered, DataTransform.HEAD_BYTES), ISO_8859_1);
        if (!head.stripLeading().matches("(?s)(From |[!-9;-~]+:).*")) {
            throw new IOException("it does not start with mail headers");
        }
        if (head.length() < DataTransform.HEAD_BYTES
                && head.stripLeading().lines().noneMatch(String::isEmpty)) {
            throw new EOFException();
        }
        buffered.skipNBytes(head.length() - head.stripLeading().length());
        tokens.setRecursionMode(RecursionMode.M_NO_RECURSE);
        // Line ends are converted only where all of them are CR: otherwise a binary part would be changed.
        tokens.parse(head.contains("\n") ? buffered : SavedStream.withLineFeeds(buffered));
    }

    @Override
    public Archive.@Nullable Entry next() throws IOException {
        try {
            while (tokens.getState() != EntityState.T_END_OF_STREAM) {
                EntityState state = tokens.next();
                multipart |= state == EntityState.T_START_MULTIPART;
                String name =
                        state == EntityState.T_BODY ? name((MaximalBodyDescriptor) tokens.getBodyDescriptor()) : null;
                if (name != null) {
                    content = decoded((MaximalBodyDescriptor) tokens.getBodyDescriptor());
                    return Archive.Entry.file(unique(name), -1);
                }
            }
        } catch (MimeException e) {
            throw new IOException(e.getMessage(), e);
        }
        if (names.isEmpty()) {
            throw Failure.FAILED.because("the mime message has no attachment");
        }
        return null;
    }

    /** The file name for a part, or null if the part is the message's own text. */
    private @Nullable String name(MaximalBodyDescriptor part) {
        String name = part.getContentDispositionFilename();
        name = name == null || name.isBlank() ? part.getContentTypeParameters().get("name") : name;
        if (name != null && !name.isBlank()) {
            // Some mail programs give the file's whole path on the sender's machine.
            return DecoderUtil.decodeEncodedWords(name, DecodeMonitor.SILENT)
                    .replaceFirst("(?s)^(/|\\\\|[A-Za-z]:[/\\\\])(.*[/\\\\])?(?=.)", "");
        }
        boolean messageText = multipart
                && part.getMediaType().equals("text")
                && !"attachment".equals(part.getContentDispositionType());
        return messageText
                ? null
                : "part"
                        + (part.getMediaType().equals("text")
                                ? ".txt"
                                : part.getMediaType().equals("message") ? ".eml" : ".bin");
    }

    /** Numbers a name that was already used, since mail allows two attachments with the same name. */
    private String unique(String name) {
        int dot = name.lastIndexOf('.') > name.lastIndexOf('/') + 1 ? name.lastIndexOf('.') : name.length();
        String unique = name;
        for (int number = 2; !names.add(unique); number++) {
            unique = name.substring(0, dot) + "-" + number + name.substring(dot);
        }
        return unique;
    }

    private InputStream decoded(MaximalBodyDescriptor part) throws IOException {
        InputStream raw = tokens.getInputStream();
        return switch (part.getTransferEncoding().toLowerCase(Locale.ROOT)) {
            case "base64" -> new Base64Input(raw);
            case "quoted-printable" -> new QuotedPrintable.Decoder(raw);
            case "7bit", "8bit" -> SavedStream.withLineFeeds(raw);
            case "binary" -> raw;
            default ->
                throw Failure.FAILED.because(
                        "a mime part has the unknown transfer encoding '" + part.getTransferEncoding() + "'");
        };
    }

    @Override
    public InputStream content() {
        return content;
    }
}
