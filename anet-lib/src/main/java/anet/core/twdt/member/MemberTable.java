package anet.core.twdt.member;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.command.Reply;
import anet.core.call.KnownMember;
import anet.module.ModuleContext;
import anet.module.Storage;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps one cluster's members on disk, so that one stays listed after its descriptor has expired. */
record MemberTable(ModuleContext context, Storage storage, String cluster) {
    static final String NAME = "members";

    /** @param forgotten for each forgotten member, the time of the descriptor that is not to bring it back */
    record Contents(Map<NodeId, KnownMember> members, Map<NodeId, Long> forgotten) {}

    private byte[] key() {
        return cluster.getBytes(UTF_8);
    }

    void load(Consumer<Contents> then) {
        storage.submit(tables -> parse(tables.get(NAME).get(key())), then, error -> {
            failed(error);
            then.accept(parse(null));
        });
    }

    private static Contents parse(byte @Nullable [] row) {
        Contents contents = new Contents(new LinkedHashMap<>(), new HashMap<>());
        if (row != null) {
            ByteReader in = new ByteReader(row);
            in.list(Integer.MAX_VALUE, member -> read(new ByteReader(member.bytes())))
                    .forEach(member -> contents.members.put(member.node(), member));
            in.list(Integer.MAX_VALUE, entry -> Map.entry(NodeId.read(entry), entry.i64()))
                    .forEach(entry -> contents.forgotten.put(entry.getKey(), entry.getValue()));
        }
        return contents;
    }

    private static KnownMember read(ByteReader in) {
        return new KnownMember(
                NodeId.read(in),
                in.text(),
                KnownMember.State.valueOf(in.text()),
                in.i64(),
                in.text(),
                in.flag(),
                in.flag(),
                in.flag(),
                in.flag());
    }

    private static byte[] toBytes(KnownMember member) {
        return new ByteWriter()
                .raw(member.node().toBytes())
                .text(member.name())
                .text(member.state().name())
                .i64(member.lastSeenMillis())
                .text(member.version())
                .flag(member.old())
                .flag(member.relays())
                .flag(member.ambiguous())
                .flag(member.cloned())
                .toBytes();
    }

    void save(Contents contents, Consumer<Reply> then) {
        byte[] row = new ByteWriter()
                .list(contents.members.values(), (out, member) -> out.bytes(toBytes(member)))
                .list(
                        contents.forgotten.entrySet(),
                        (out, entry) -> out.raw(entry.getKey().toBytes()).i64(entry.getValue()))
                .toBytes();
        storage.submit(
                tables -> {
                    tables.get(NAME).put(key(), row);
                    return Reply.DONE;
                },
                then,
                error -> {
                    failed(error);
                    then.accept(new Reply.Failed(error));
                });
    }

    private void failed(AnetException error) {
        context.log().warn("cannot remember the members of cluster {}: {}", cluster, error.getMessage());
    }
}
