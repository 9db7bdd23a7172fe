package anet.transform.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import anet.base.SavedStream;
import anet.base.Streams;
import anet.module.TransformSettings;
import anet.transform.text.Base64Output;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.apache.james.mime4j.codec.EncoderUtil;
import org.apache.james.mime4j.util.MimeUtil;

/**
 * The {@code mime} format, which holds files as the attachments of a mail message. Its output is ready for
 * {@code sendmail -t}.
 */
public final class Mime extends ArchiveFormat {
    /** The boundary cannot occur in base64, so it need not be random. */
    private static final String BOUNDARY = "=_anet";

    private static final int NAME_PIECE_CHARS = 48;
    private static final Pattern MIME_HEADER =
            Pattern.compile("(?im)^(mime-version|content-type|content-transfer-encoding):");
    private static final Pattern MULTIPART = Pattern.compile("(?im)^content-type:\\s*multipart/");

    public Mime() {
        super(
                "MIME",
                "mime",
                "Holds files as the attachments of a mail message.",
                Set.of(Trait.TEXT),
                Map.of(
                        "name",
                        NAME,
                        "subject",
                        "the message's subject",
                        "from",
                        "the sender's address",
                        "to",
                        "the recipient's address"));
    }

    static boolean isMultipart(String head) {
        return MULTIPART.matcher(head).find();
    }

    /** A plain message with a BinHex block in it counts as BinHex. */
    @Override
    public boolean recognises(Format format, byte[] head) {
        String text =
                SavedStream.head(head).replace("\r\n", "\n").replace('\r', '\n').stripLeading();
        String headers = text.split("\n\n", 2)[0];
        return headers.matches("(?s)(From |[!-9;-~]+:).*")
                && MIME_HEADER.matcher(headers).find()
                && (isMultipart(text) || !text.contains(BinHex.MARK));
    }

    @Override
    public Reader newReader(TransformSettings settings, InputStream in) throws IOException {
        return new MimeReader(in);
    }

    /** Encodes without spooling the data, since MIME needs no length in advance. */
    @Override
    public OutputStream encode(Format format, TransformSettings settings, OutputStream out) throws IOException {
        out.write((messageHeaders(settings) + partHeaders(plainName(settings))).getBytes(US_ASCII));
        return new Base64Output(out, Base64.getEncoder(), 76, "\r\n", "\r\n--" + BOUNDARY + "--\r\n");
    }

    @Override
    public Writer newWriter(TransformSettings settings, OutputStream out) throws IOException {
        out.write(messageHeaders(settings).getBytes(US_ASCII));
        return new Writer() {
            private boolean empty = true;

            @Override
            public void add(Entry entry, InputStream content) throws IOException {
                if (entry.kind() == Kind.FILE) {
                    empty = false;
                    out.write(partHeaders(entry.path()).getBytes(US_ASCII));
                    try (OutputStream part = new Base64Output(
                            CloseShieldOutputStream.wrap(out), Base64.getEncoder(), 76, "\r\n", "\r\n")) {
                        Streams.copy(content, part);
                    }
                } else if (entry.kind() != Kind.FOLDER) {
                    throw Failure.INVALID.because(
                            "mime cannot hold the link '" + entry.path() + "'", "put tar first, as in -t tar,mime");
                }
            }

            @Override
            public void finish() throws IOException {
                if (empty) {
                    throw Failure.INVALID.because("mime needs at least one file");
                }
                out.write(("--" + BOUNDARY + "--\r\n").getBytes(US_ASCII));
                out.close();
            }
        };
    }

    private static String messageHeaders(TransformSettings settings) throws AnetException {
        StringBuilder headers = new StringBuilder();
        for (String field : List.of("From", "To", "Subject")) {
            String value = settings.text(field.toLowerCase(Locale.ROOT), "");
            if (!SafeText.line(value).equals(value)
                    || (!field.equals("Subject") && !US_ASCII.newEncoder().canEncode(value))) {
                throw Failure.INVALID.because("'" + value + "' cannot stand in a " + field + " header");
            }
            if (!value.isEmpty()) {
                headers.append(MimeUtil.fold(
                                field + ": "
                                        + EncoderUtil.encodeIfNecessary(
                                                value, EncoderUtil.Usage.TEXT_TOKEN, field.equals("Subject") ? 9 : 0),
                                0))
                        .append("\r\n");
            }
        }
        return headers + "MIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=\"" + BOUNDARY + "\"\r\n\r\n";
    }

    private static String partHeaders(String name) {
        return "--" + BOUNDARY
                + "\r\nContent-Type: application/octet-stream\r\nContent-Transfer-Encoding: base64\r\nContent-Disposition: attachment"
                + fileName(name) + "\r\n\r\n";
    }

    /**
     * The file name parameter, in RFC 2231's form unless the name is short and plain, so that no name can break out of
     * its header.
     */
    private static String fileName(String name) {
        if (name.matches("[\\w.+-]([\\w .+/-]{0,46}[\\w.+-])?")) {
            return ";\r\n filename=\"" + name + "\"";
        }
        List<StringBuilder> pieces = new ArrayList<>(List.of(new StringBuilder("utf-8''")));
        name.codePoints().mapToObj(Character::toString).forEach(character -> {
            if (pieces.get(pieces.size() - 1).length() >= NAME_PIECE_CHARS) {
                pieces.add(new StringBuilder());
            }
            pieces.get(pieces.size() - 1)
                    .append(
                            character.matches("[\\w.-]")
                                    ? character
                                    : HexFormat.of()
                                            .withUpperCase()
                                            .withPrefix("%")
                                            .formatHex(character.getBytes(UTF_8)));
        });
        return IntStream.range(0, pieces.size())
                .mapToObj(
                        index -> ";\r\n filename*" + (pieces.size() == 1 ? "" : index + "*") + "=" + pieces.get(index))
                .collect(Collectors.joining());
    }
}
