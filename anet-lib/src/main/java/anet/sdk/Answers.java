package anet.sdk;

import anet.base.AnetException;
import anet.base.Json;
import anet.command.Call;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;

/** The answers to one question, as they come. Get an instance from {@link Service#ask}. Only one thread may use it. */
public final class Answers implements Closeable {
    private final DaemonConnection connection;
    private final String group;
    private final String id;
    private final Queue<Answer> fetched = new ArrayDeque<>();
    private List<Member> silent = List.of();
    private boolean ended;

    Answers(DaemonConnection connection, String group, String id) {
        this.connection = connection;
        this.group = group;
        this.id = id;
    }

    /** Waits for the next answer. It is empty once every live member has answered or has no listener, or the time is up. */
    public Optional<Answer> next() throws IOException {
        while (fetched.isEmpty() && !ended) {
            Json page = connection.call(group, "query.answers", new Json().put("id", id), null);
            page.list("answers", Json.class).forEach(answer -> fetched.add(new Answer(answer)));
            silent = page.list("silent", Json.class).stream().map(Member::new).toList();
            ended = page.flag("ended");
        }
        return Optional.ofNullable(fetched.poll());
    }

    /** The live members that did not answer. It is known once {@link #next} has come to the end. */
    public List<Member> silent() {
        return silent;
    }

    /** Stops collecting answers. The question is not taken back. */
    @Override
    public void close() throws AnetException {
        if (!ended) {
            ended = true;
            connection.submit(new Call(
                    group,
                    "query.answers",
                    new Json().put("id", id).put("stop", true).toString()));
        }
    }
}
