package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Event;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.sdk.AnetClient;
import anet.sdk.Service;
import io.nats.client.Connection;
import io.nats.client.Dispatcher;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class QueryBench extends InSandbox {
    private static final int BYTES = 128;
    private static final int BATCH = 1000;
    private static final int CLIENTS = 16;

    /** Checks that one listener gets each sender's numbers from 0, each once and in order. */
    private static final class Count {
        private final Semaphore reached = new Semaphore(0);
        private final long[] next = new long[CLIENTS];
        private volatile Work work = new Work(0, 0, 0);
        private long heard;

        void heard(byte[] data) {
            ByteBuffer fields = ByteBuffer.wrap(data);
            heard += data.length == work.bytes && fields.getLong() == next[fields.getInt()]++ ? 1 : Long.MIN_VALUE / 2;
            if (heard == work.total) {
                heard = 0;
                Arrays.fill(next, 0);
                reached.release();
            }
        }
    }

    private record Work(int total, int bytes, int clients) {}

    @FunctionalInterface
    private interface Sender {
        void send(int client, List<byte[]> batch) throws Exception;
    }

    private static double perSecond(Work work, List<Count> counts, Sender sender) throws Exception {
        counts.forEach(count -> count.work = work);
        ExecutorService threads = Executors.newFixedThreadPool(work.clients);
        List<Callable<Void>> senders = IntStream.range(0, work.clients)
                .<Callable<Void>>mapToObj(client -> () -> {
                    for (long start = 0; start < work.total / work.clients; start += BATCH) {
                        sender.send(
                                client,
                                LongStream.range(start, start + BATCH)
                                        .mapToObj(number -> ByteBuffer.allocate(work.bytes)
                                                .putLong(number)
                                                .putInt(client)
                                                .array())
                                        .toList());
                    }
                    return null;
                })
                .toList();
        try {
            return work.total
                    / Figures.seconds(() -> {
                        for (Future<Void> sent : threads.invokeAll(senders)) {
                            sent.get();
                        }
                        for (Count count : counts) {
                            assertThat(count.reached.tryAcquire(2, TimeUnit.MINUTES))
                                    .as("all arrived, in order")
                                    .isTrue();
                        }
                    });
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void rate() throws Exception {
        sh.mesh("a", "b", "c");
        try (NatsCluster nats = new NatsCluster(sh);
                AnetClient b = sh.client("b");
                AnetClient c = sh.client("c")) {
            List<Count> ours = List.of(new Count(), new Count());
            List<Count> theirs = List.of(new Count(), new Count());
            for (int index = 0; index < 2; index++) {
                Count own = ours.get(index);
                AnetClient listener = List.of(b, c).get(index);
                listener.listen("", 1);
                listener.onEvent(event -> own.heard(((Event.Query) event).data()));
                subscribe(nats, index + 1, "q", theirs.get(index)::heard);
            }
            List<Service> services = new ArrayList<>();
            List<Connection> publishers = new ArrayList<>();
            for (int client = 0; client < CLIENTS; client++) {
                services.add(sh.client("a").register("", 1));
                publishers.add(nats.connect(0));
            }
            Sender single = (client, batch) -> {
                for (byte[] data : batch) {
                    services.get(client).sendAsync(data);
                }
            };
            Sender published = (client, batch) ->
                    batch.forEach(data -> publishers.get(client).publish("q", data));
            Work small = new Work(1_000_000, BYTES, 1);
            List<Figures> rates = Figures.inTurn(
                    3,
                    Figures.RUNS,
                    () -> perSecond(small, ours, single),
                    () -> perSecond(small, theirs, published),
                    () -> perSecond(
                            small, ours, (client, batch) -> services.get(0).sendAsync(batch, Service.EVERYWHERE)));
            Figures.compare("queries to two listeners, one a call, a second", rates.get(0), "NATS", rates.get(1));
            // NATS has no call that takes a batch: its client gathers single messages.
            Figures.compare("the same, " + BATCH + " a call", rates.get(2), "NATS", rates.get(1));
            for (Work work : List.of(new Work(800_000, BYTES, CLIENTS), new Work(20_000, 16 << 10, 1))) {
                rates = Figures.inTurn(
                        2, Figures.RUNS, () -> perSecond(work, ours, single), () -> perSecond(work, theirs, published));
                Figures.compare(
                        work.clients + " clients, " + work.bytes + " bytes, one a call",
                        rates.get(0),
                        "NATS",
                        rates.get(1));
            }
        }
    }

    /** As a script sends them, and on daemons that have just started. */
    @Test
    void fromAShell() throws Exception {
        String sum = sh.ok("seq 1000000 | cksum");
        List<Figures> times = List.of(new Figures(), new Figures());
        for (int run = 0; run < Figures.RUNS; run++) {
            String from = "a" + run;
            String to = "b" + run;
            sh.mesh(from, to);
            for (Figures time : times) {
                Job listener = sh.listening(to, 1, "anetctl --home " + to + " query listen --count 1000000 | cksum");
                time.add(Figures.seconds(() -> {
                    sh.ok("seq 1000000 | anetctl --home " + from + " query send --lines");
                    assertThat(listener.finish().ok()).isEqualTo(sum);
                }));
            }
            sh.killDaemon(from);
            sh.killDaemon(to);
        }
        Figures.report(
                "a million lines from shell to shell, s", "on new daemons " + times.get(0) + ", again " + times.get(1));
    }

    /** Returns once the other servers know of the subscription. */
    private static void subscribe(NatsCluster nats, int server, String subject, Consumer<byte[]> receiver) {
        Connection connection = nats.clients.get(server);
        Dispatcher dispatcher = connection
                .createDispatcher(message -> receiver.accept(message.getData()))
                .subscribe(subject);
        dispatcher.setPendingLimits(0, 0);
        dispatcher.subscribe("ready" + server, message -> connection.publish(message.getReplyTo(), new byte[0]));
        for (Connection other : nats.clients) {
            NatsCluster.retry(() -> assertThat(other.request("ready" + server, new byte[0], Duration.ofSeconds(1)))
                    .isNotNull());
        }
    }

    @FunctionalInterface
    private interface Exchange {
        byte[] ask(byte[] data) throws Exception;
    }

    /** Returns the median in microseconds, and adds the 99th percentile to {@code tails}. */
    private static double roundTrips(List<Double> tails, Exchange exchange) throws Exception {
        Figures micros = new Figures();
        for (long number = 0; number < 10_000; number++) {
            byte[] data = ByteBuffer.allocate(BYTES).putLong(number).array();
            long start = System.nanoTime();
            byte[] answer = exchange.ask(data);
            micros.add((System.nanoTime() - start) / 1e3);
            assertThat(Arrays.equals(answer, data)).isTrue();
        }
        tails.add(micros.quantile(0.99));
        return micros.median();
    }

    @Test
    void roundTrip() throws Exception {
        sh.mesh("a", "b");
        try (NatsCluster nats = new NatsCluster(sh);
                AnetClient a = sh.client("a");
                AnetClient b = sh.client("b")) {
            Service asking = a.register("", 1);
            Service answering = b.register("", 2);
            a.listen("", 2);
            b.listen("", 1);
            b.onEvent(event -> answering.sendAsync(((Event.Query) event).data()));
            io.nats.client.Subscription answers = nats.clients.get(0).subscribe("answer");
            subscribe(nats, 0, "unused", data -> {});
            subscribe(nats, 1, "ask", data -> nats.clients.get(1).publish("answer", data));

            int warmUps = 4;
            List<List<Double>> tails = List.of(new ArrayList<>(), new ArrayList<>());
            List<Figures> medians = Figures.inTurn(
                    warmUps,
                    Figures.RUNS,
                    () -> roundTrips(tails.get(0), data -> {
                        asking.sendAsync(data);
                        return ((Event.Query) a.nextEvent(TestMesh.TIMEOUT).orElseThrow()).data();
                    }),
                    () -> roundTrips(tails.get(1), data -> {
                        nats.clients.get(0).publish("ask", data);
                        return answers.nextMessage(TestMesh.TIMEOUT).getData();
                    }));
            Figures.compare(
                    "a round trip between two nodes, median, microseconds", medians.get(0), "NATS", medians.get(1));
            List<Figures> slowest = List.of(new Figures(), new Figures());
            IntStream.range(0, 2)
                    .forEach(side -> tails.get(side).stream().skip(warmUps).forEach(slowest.get(side)::add));
            Figures.compare("the same, 99th percentile", slowest.get(0), "NATS", slowest.get(1));
        }
    }
}
