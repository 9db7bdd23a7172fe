package anet.node.lock;

import anet.crypto.Sha256;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.NodeId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** A signed {@link Statement}. An instance exists only if its signature is right. */
public final class LockEntry {
    static final Comparator<LockEntry> BY_TIME =
            Comparator.comparingLong((LockEntry entry) -> entry.timeMillis).thenComparing(entry -> entry.id);

    /** The basis of the first entry. */
    static final String NO_BASIS = "0".repeat(2 * Sha256.BYTES);

    private static final String DOMAIN = "anet lock entry v1";

    /** The SHA-256 of what is signed, in hex. */
    public final String id;

    public final NodeId author;

    /** The id of the entry that gives the author its right: a grant, or the lock. */
    public final String basis;

    /** By the author's clock. It only breaks ties. */
    public final long timeMillis;

    public final Statement statement;
    private final byte[] body;
    private final byte[] signature;

    private LockEntry(
            VerifyingKey author, String basis, long timeMillis, Statement statement, byte[] body, byte[] signature) {
        this.id = HexFormat.of().formatHex(Sha256.of(body));
        this.author = author.nodeId();
        this.basis = basis;
        this.timeMillis = timeMillis;
        this.statement = statement;
        this.body = body;
        this.signature = signature;
    }

    public static LockEntry sign(SigningKey author, String basis, long timeMillis, Statement statement) {
        ByteWriter out = new ByteWriter()
                .u8(statement.kind())
                .raw(author.verifyingKey().toBytes())
                .raw(HexFormat.of().parseHex(basis))
                .i64(timeMillis);
        statement.write(out);
        byte[] body = out.toBytes();
        return new LockEntry(author.verifyingKey(), basis, timeMillis, statement, body, author.sign(signed(body)));
    }

    private static byte[] signed(byte[] body) {
        return new ByteWriter().text(DOMAIN).raw(body).toBytes();
    }

    /** Reads entries up to the end of the data, and skips the kinds of later versions. */
    public static List<LockEntry> readAll(ByteReader in) {
        List<LockEntry> entries = new ArrayList<>();
        while (in.remaining() > 0) {
            byte[] body = in.bytes();
            byte[] signature = in.raw(VerifyingKey.SIGNATURE_BYTES);
            ByteReader fields = new ByteReader(body);
            int kind = fields.u8();
            VerifyingKey author = new VerifyingKey(fields.raw(VerifyingKey.BYTES));
            String basis = readId(fields);
            long timeMillis = fields.i64();
            Statement statement = Statement.read(kind, fields);
            if (!author.verifies(signed(body), signature)) {
                throw new MalformedException("the signature of a lock's entry is wrong");
            } else if (statement != null && fields.remaining() > 0) {
                throw new MalformedException("a lock's entry is longer than its fields");
            } else if (statement != null) {
                entries.add(new LockEntry(author, basis, timeMillis, statement, body, signature));
            }
        }
        return entries;
    }

    public ByteWriter write(ByteWriter out) {
        return out.bytes(body).raw(signature);
    }

    public int size() {
        return body.length + signature.length;
    }

    public static String readId(ByteReader in) {
        return HexFormat.of().formatHex(in.raw(Sha256.BYTES));
    }

    public static Set<String> readIds(ByteReader in) {
        return new TreeSet<>(in.list(LockLog.MAX_ENTRIES, LockEntry::readId));
    }

    public static ByteWriter writeIds(ByteWriter out, Collection<String> ids) {
        return out.list(ids, (to, id) -> to.raw(HexFormat.of().parseHex(id)));
    }
}
