package anet.sdk;

import anet.base.Json;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Lists and forgets the members of a group's clusters. Get an instance from {@link AnetClient#members}. */
public final class Members {
    private final DaemonConnection connection;
    private final String group;

    Members(DaemonConnection connection, String group) {
        this.connection = connection;
        this.group = group;
    }

    /** Every member, this node included. A node that is in two of the clusters is listed for each. */
    public List<Member> list() throws IOException {
        return parse(connection.call(group, "members.list", new Json(), AnetClient.REPLY_TIMEOUT));
    }

    private static List<Member> parse(Json reply) {
        return reply.list("members", Json.class).stream().map(Member::new).toList();
    }

    /** Takes a member that is not alive off this node's list, by its name, its id or the start of that. */
    public void forget(String member) throws IOException {
        connection.call(group, "members.forget", new Json().put("node", member), AnetClient.REPLY_TIMEOUT);
    }

    /** Reports changes of the members. It can go on with another client, and then reports what has changed meanwhile. */
    public static final class Watch {
        private @Nullable Set<List<Object>> known;
        private long revision;

        /** Waits for members that are new, or whose state, name or flags have changed since the last call, or since the first began. */
        public List<Member> next(Members members) throws IOException {
            while (true) {
                Set<List<Object>> before = known;
                Json reply = members.connection.call(
                        members.group,
                        "members.list",
                        new Json().put("after", before == null ? null : revision),
                        AnetClient.REPLY_TIMEOUT);
                revision = reply.requiredNumber("revision");
                List<Member> all = parse(reply);
                known = all.stream().map(Watch::reported).collect(Collectors.toSet());
                List<Member> changed = all.stream()
                        .filter(member -> before != null && !before.contains(reported(member)))
                        .toList();
                if (!changed.isEmpty()) {
                    return changed;
                }
            }
        }

        private static List<Object> reported(Member member) {
            return List.of(
                    member.cluster(),
                    member.node(),
                    member.state(),
                    member.name(),
                    member.isAmbiguous(),
                    member.isCloned());
        }
    }
}
