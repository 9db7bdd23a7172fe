package anet.core.staticdata.protocol;

import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.Range;
import anet.core.staticdata.store.RangeDigest;
import anet.core.staticdata.store.RangeSummary;
import anet.module.Connection;
import anet.packet.Aep;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import anet.record.ChunkId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The messages with which the static modules of two neighbours synchronise their records, all sent in the bulk lane.
 * Each side pulls: it learns of items by asking about ranges or by being offered them, and fetches the records that it
 * lacks. An item's key contains a hash, so a node can name only items that it was told of.
 */
public sealed interface SyncMessage {
    int MAX_ITEMS = 1024;
    /** A range that holds no more items than this is listed rather than split. */
    int LEAF_ITEMS = 16;

    int SPLIT_PARTS = 8;
    /** The highest allowed sum of the {@link Question#weight}s in one {@link Ask}. */
    int MAX_WEIGHT = 256;
    /** How many {@link Fetch}es may be unanswered. */
    int MAX_FETCHES = 4;
    /** How many {@link FetchChunks} may be unanswered. */
    int MAX_CHUNK_FETCHES = 512;
    /** The same, before version 3 of the protocol. */
    int MAX_CHUNK_FETCHES_BEFORE_3 = 64;

    /** An answer to a {@link Fetch} or a {@link FetchChunks} ends once it has this many bytes. */
    int ANSWER_BYTES = 1 << 20;

    ByteWriter write(ByteWriter out);

    default void sendTo(Connection connection) {
        connection.send(Connection.Lane.BULK, Aep.control(PacketType.SYNC, write(new ByteWriter())));
    }

    /** A message of an unknown kind is ignored: the result is null. */
    static @Nullable SyncMessage read(ByteReader in) {
        return switch (in.u8()) {
            case 1 -> new Offer(Item.readAll(in, MAX_ITEMS));
            case 2 -> new LookAgain();
            case 3 -> Ask.read(in);
            case 4 -> Answer.read(in);
            case 5 -> new Fetch(Item.readAll(in, MAX_ITEMS));
            case 6 -> new Fetched(in.count(MAX_ITEMS));
            case 7 ->
                new FetchChunks(
                        new Item(in.raw(Item.BYTES)),
                        in.count(Integer.MAX_VALUE),
                        in.list(ChunkId.MAX_INDEX_ENTRIES, member -> member.count(ChunkId.MAX_INDEX_ENTRIES)),
                        in.remaining() > 0 && in.flag());
            case 8 -> new ChunksFetched();
            case 9 -> new WhichHeld(Item.readAll(in, MAX_ITEMS));
            case 11 -> new Withheld(Item.readAll(in, MAX_ITEMS));
            case 10 -> new Held(Item.readAll(in, MAX_ITEMS));
            default -> null;
        };
    }

    /** Announces records that the sender has just stored. */
    record Offer(List<Item> items) implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return Item.writeAll(out.u8(1), items);
        }
    }

    /**
     * Asks the receiver to reconcile again: the sender stored more records than it could offer one by one, or may now
     * send records that it withheld.
     */
    record LookAgain() implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(2);
        }
    }

    /** @param wantsList whether the asker lacks so much of the range that a long list beats splitting */
    record Question(Range range, boolean wantsList) {
        public int weight() {
            return wantsList ? 32 : 1;
        }

        public int listLimit() {
            return wantsList ? MAX_ITEMS : LEAF_ITEMS;
        }
    }

    /** Asks what the receiver holds in these ranges. Only one such message may be unanswered. */
    record Ask(List<Question> questions) implements SyncMessage {
        static Ask read(ByteReader in) {
            List<Question> questions = new ArrayList<>();
            byte[] previous = {};
            int weight = 0;
            for (int count = in.count(MAX_WEIGHT); count > 0; count--) {
                Question question = new Question(Range.read(in, previous), in.flag());
                questions.add(question);
                previous = question.range.to();
                weight += question.weight();
            }
            if (weight > MAX_WEIGHT) {
                throw new MalformedException("it asks about too many ranges at once");
            }
            return new Ask(questions);
        }

        @Override
        public ByteWriter write(ByteWriter out) {
            out.u8(3).varint(questions.size());
            byte[] previous = {};
            for (Question question : questions) {
                question.range.write(out, previous).flag(question.wantsList);
                previous = question.range.to();
            }
            return out;
        }
    }

    /** Answers an {@link Ask} with the items of the small ranges, and summaries of the parts of the large ranges. */
    record Answer(List<Item> items, List<RangeSummary> summaries) implements SyncMessage {
        static Answer read(ByteReader in) {
            List<Item> items = Item.readAll(in, MAX_WEIGHT * 32);
            List<RangeSummary> summaries = new ArrayList<>();
            byte[] previous = {};
            for (int count = in.count(MAX_WEIGHT * SPLIT_PARTS); count > 0; count--) {
                RangeSummary summary =
                        new RangeSummary(Range.read(in, previous), in.varint(), in.raw(RangeDigest.FINGERPRINT_BYTES));
                summaries.add(summary);
                previous = summary.range().to();
            }
            return new Answer(items, summaries);
        }

        @Override
        public ByteWriter write(ByteWriter out) {
            Item.writeAll(out.u8(4), items).varint(summaries.size());
            byte[] previous = {};
            for (RangeSummary summary : summaries) {
                summary.range().write(out, previous).varint(summary.count()).raw(summary.fingerprint());
                previous = summary.range().to();
            }
            return out;
        }
    }

    /** Requests records. Answered by a packet for each record that the receiver still holds, then {@link Fetched}. */
    record Fetch(List<Item> items) implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return Item.writeAll(out.u8(5), items);
        }
    }

    /** @param handled how many items, from the first, the answer covers; it stops at about 1 MiB */
    record Fetched(int handled) implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(6).varint(handled);
        }
    }

    /**
     * Requests chunks, which are named by their place in an offered record, never by hash. Answered by a packet for
     * each chunk, if the receiver still holds the record, then {@link ChunksFetched}.
     *
     * @param positions the places of data chunks in the record's index chunk number {@code index}; empty to request
     *     that index chunk itself
     * @param takesCompressed whether data chunks may come compressed; never so before version 3 of the protocol
     */
    record FetchChunks(Item item, int index, List<Integer> positions, boolean takesCompressed) implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            out.u8(7).raw(item.key()).varint(index).list(positions, (member, position) -> member.varint(position));
            return takesCompressed ? out.flag(true) : out;
        }
    }

    record ChunksFetched() implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return out.u8(8);
        }
    }

    /** Asks which of these items are on the receiver's disk. Only one such message may be unanswered. */
    record WhichHeld(List<Item> items) implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return Item.writeAll(out.u8(9), items);
        }
    }

    record Held(List<Item> items) implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return Item.writeAll(out.u8(10), items);
        }
    }

    /**
     * Lists items that the sender's filter, or the receiver's requirements, keep from being sent. The receiver does not
     * ask for them again until it gets a {@link LookAgain}.
     */
    record Withheld(List<Item> items) implements SyncMessage {
        @Override
        public ByteWriter write(ByteWriter out) {
            return Item.writeAll(out.u8(11), items);
        }
    }
}
