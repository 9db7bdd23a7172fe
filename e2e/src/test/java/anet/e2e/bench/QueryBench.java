package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Event;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.sdk.AnetClient;
import anet.sdk.Service;
import io.nats.client.Connection;
import io.nats.client.Dispatcher;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class QueryBench extends InSandbox {
    private static final int BYTES = 128;
    private static final int BATCH = 1000;

    /** Checks that one listener gets the numbers from 0, each once and in order. */
    private static final class Count {
        private final Semaphore reached = new Semaphore(0);
        private volatile long goal;
        private long next;

        void heard(byte[] data) {
            next += data.length == BYTES && ByteBuffer.wrap(data).getLong() == next ? 1 : Long.MIN_VALUE / 2;
            if (next == goal) {
                reached.release();
            }
        }
    }

    @FunctionalInterface
    private interface Sender {
        void send(List<byte[]> batch) throws Exception;
    }

    private static double perSecond(int total, List<Count> counts, Sender sender) throws Exception {
        long first = counts.get(0).goal;
        counts.forEach(count -> count.goal = first + total);
        return total
                / Figures.seconds(() -> {
                    for (long start = first; start < first + total; start += BATCH) {
                        sender.send(LongStream.range(start, start + BATCH)
                                .mapToObj(number -> ByteBuffer.allocate(BYTES)
                                        .putLong(number)
                                        .array())
                                .toList());
                    }
                    for (Count count : counts) {
                        assertThat(count.reached.tryAcquire(2, TimeUnit.MINUTES))
                                .as("all arrived, in order")
                                .isTrue();
                    }
                });
    }

    @Test
    void rate() throws Exception {
        sh.mesh("a", "b", "c");
        try (NatsCluster nats = new NatsCluster(sh);
                AnetClient a = sh.client("a");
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
            Service service = a.register("", 1);
            Connection publisher = nats.clients.get(0);
            for (int total : List.of(1_000_000, 100_000)) {
                List<Figures> rates = Figures.inTurn(
                        3,
                        Figures.RUNS,
                        () -> perSecond(total, ours, batch -> {
                            for (byte[] data : batch) {
                                service.sendAsync(List.of(data), Service.EVERYWHERE);
                            }
                        }),
                        () -> perSecond(total, theirs, batch -> batch.forEach(data -> publisher.publish("q", data))),
                        () -> perSecond(total, ours, batch -> service.sendAsync(batch, Service.EVERYWHERE)));
                String work = total + " queries to two listeners, a second";
                Figures.compare(work + ", one a call", rates.get(0), "NATS", rates.get(1));
                // NATS has no call that takes a batch, so this figure has no peer.
                Figures.report(work + ", " + BATCH + " a call", "ANet " + rates.get(2));
            }
        }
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
            b.onEvent(event -> answering.sendAsync(List.of(((Event.Query) event).data()), Service.EVERYWHERE));
            io.nats.client.Subscription answers = nats.clients.get(0).subscribe("answer");
            subscribe(nats, 0, "unused", data -> {});
            subscribe(nats, 1, "ask", data -> nats.clients.get(1).publish("answer", data));

            int warmUps = 4;
            List<List<Double>> tails = List.of(new ArrayList<>(), new ArrayList<>());
            List<Figures> medians = Figures.inTurn(
                    warmUps,
                    Figures.RUNS,
                    () -> roundTrips(tails.get(0), data -> {
                        asking.sendAsync(List.of(data), Service.EVERYWHERE);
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
