package anet.ctl.query;

import anet.base.Failure;
import anet.base.SafeText;
import anet.cli.Program;
import anet.command.SendQueries;
import anet.ctl.command.AnonymousOption;
import anet.ctl.command.ServiceAction;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl query send}: floods a text or stdin to the cluster, as one query or as a query for each line. */
@CommandLine.Command(
        name = "send",
        description = "Send TEXT, else all of stdin, as one query of up to 64 KiB.",
        footer = {"%nExample:", "  tail -f app.log | anetctl query send --topic logs.app --lines"})
final class QuerySend extends ServiceAction {
    @Parameters(
            arity = "0..1",
            paramLabel = "TEXT",
            description = "The query. Put -- before one that starts with a dash.")
    private @Nullable String text;

    @Option(names = "--lines", description = "Send each line as a query of its own, as it comes.")
    private boolean lines;

    @Option(names = "--ttl", paramLabel = "N", description = "Reach exactly N hops (0 to 250), not the whole cluster.")
    private @Nullable Integer ttl;

    @Mixin
    private final TopicOption topic = new TopicOption();

    @Mixin
    private final AnonymousOption anonymous = new AnonymousOption();

    @Override
    protected void check() throws IOException {
        super.check();
        topic.check();
        if (ttl != null && (ttl < 0 || ttl > SendQueries.MAX_HOPS)) {
            throw Failure.INVALID.because("--ttl must be between 0 and " + SendQueries.MAX_HOPS);
        }
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        Service service = topic.apply(anonymous.apply(register(client)));
        if (text == null && !lines) {
            program.announceStdin("give the query as an argument");
        }
        InputStream in = text == null ? program.stdin() : new ByteArrayInputStream(SafeText.encode(text));
        int hops = ttl == null ? Service.EVERYWHERE : ttl;
        if (lines) {
            sendLines(service, new LineBatches(in, SendQueries.MAX_QUERY_BYTES), hops);
        } else {
            Futures.await(service.sendAsync(List.of(in.readNBytes(SendQueries.MAX_QUERY_BYTES + 1)), hops));
        }
        return 0;
    }

    private static void sendLines(Service service, LineBatches input, int hops) throws IOException {
        Queue<Future<Void>> unanswered = new ArrayDeque<>();
        for (List<byte[]> batch = input.next(); !batch.isEmpty(); batch = input.next()) {
            unanswered.add(service.sendAsync(batch, hops));
            Futures.awaitFinished(unanswered);
        }
        Futures.awaitAll(unanswered);
        if (input.overlong()) {
            throw SendQueries.tooLarge().about("line " + (input.count() + 1));
        }
    }
}
