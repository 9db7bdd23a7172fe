package anet.command;

import anet.base.Failure;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.Attributes;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * The options for putting or deleting a record: signing key, expiry, preconditions and attributes. Start from
 * {@link #PLAIN}; each method that sets an option returns a changed copy.
 */
public final class WriteOptions {
    public static final WriteOptions PLAIN = new WriteOptions();

    /**
     * The key name that stands for the node's own key. It is valid only on the services that are reserved for the
     * protocol, which no client can use.
     */
    public static final String NODE_KEY = "@node";

    private String key = "";
    private long lifeMillis;
    private long requiredVersion;
    private boolean mustExist;
    private boolean local;
    private Attributes attributes = Attributes.NONE;

    private WriteOptions() {}

    static WriteOptions read(ByteReader in) {
        WriteOptions options = new WriteOptions();
        options.key = in.text();
        options.lifeMillis = in.varint();
        options.requiredVersion = in.varint();
        options.mustExist = in.flag();
        options.local = in.flag();
        options.attributes = Attributes.read(in);
        return options;
    }

    ByteWriter write(ByteWriter out) {
        return attributes.write(out.text(key)
                .varint(lifeMillis)
                .varint(requiredVersion)
                .flag(mustExist)
                .flag(local));
    }

    private WriteOptions with(Consumer<WriteOptions> change) {
        WriteOptions copy = read(new ByteReader(write(new ByteWriter()).toBytes()));
        change.accept(copy);
        return copy;
    }

    /** Signs with the node's key of that name, which becomes the record's publisher. The empty name signs nothing. */
    public WriteOptions signedWith(String keyName) {
        return with(copy -> copy.key = keyName);
    }

    public WriteOptions expiringAfter(Duration life) {
        return with(copy -> copy.lifeMillis = Math.max(1, life.toMillis()));
    }

    /** Fails with {@link Failure#NOT_FOUND} unless the record exists on this node. */
    public WriteOptions onlyIfPresent() {
        return with(copy -> copy.mustExist = true);
    }

    /** Fails with {@link Failure#REFUSED} unless this node's copy has that version, which is above 0. */
    public WriteOptions onlyIfVersion(long version) {
        if (version <= 0) {
            throw new IllegalArgumentException("a version is above 0");
        }
        return onlyIfPresent().with(copy -> copy.requiredVersion = version);
    }

    /** Changes this node's copy alone, until a newer version arrives. */
    public WriteOptions locally() {
        return onlyIfPresent().with(copy -> copy.local = true);
    }

    public WriteOptions withAttributes(Attributes given) {
        return with(copy -> copy.attributes = given);
    }

    public String key() {
        return key;
    }

    /** 0 for a record that never expires. */
    public long lifeMillis() {
        return lifeMillis;
    }

    /** The version that this node's copy must have, or 0 for any. */
    public long requiredVersion() {
        return requiredVersion;
    }

    public boolean mustExist() {
        return mustExist;
    }

    public boolean local() {
        return local;
    }

    public Attributes attributes() {
        return attributes;
    }
}
