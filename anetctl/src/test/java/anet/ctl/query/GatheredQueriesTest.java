package anet.ctl.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Event;
import anet.ctl.testing.TestMesh;
import anet.sdk.AnetClient;
import anet.sdk.Service;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The SDK's plain {@code sendAsync}, which gathers queries into commands. */
class GatheredQueriesTest {
    @TempDir
    Path folder;

    private static byte[] bytes(Object text) {
        return text.toString().getBytes(UTF_8);
    }

    private static List<String> take(AnetClient listener, int count) throws IOException {
        List<String> texts = new ArrayList<>();
        while (texts.size() < count) {
            texts.add(new String(
                    ((Event.Query) listener.nextEvent(TestMesh.TIMEOUT).orElseThrow()).data(), UTF_8));
        }
        return texts;
    }

    @Test
    void theyKeepTheirOrderAmongOtherCommandsAndClosingSendsTheLast() throws IOException {
        try (TestMesh mesh = new TestMesh(folder);
                AnetClient listener = mesh.node("a").client()) {
            listener.listen("", 1);
            List<String> texts =
                    IntStream.range(10_000, 30_000).mapToObj(Integer::toString).toList();
            try (AnetClient client = mesh.home("a").client()) {
                Service service = client.register("", 1);
                Service onTopic = service.onTopic("some.topic");
                byte[] reused = new byte[5];
                for (int index = 0; index < texts.size(); index++) {
                    System.arraycopy(bytes(texts.get(index)), 0, reused, 0, reused.length);
                    if (index % 1000 == 500) {
                        service.send(reused);
                    } else {
                        (index % 300 < 7 ? onTopic : service).sendAsync(reused);
                    }
                }
            }
            assertThat(take(listener, texts.size())).isEqualTo(texts);
        }
    }

    @Test
    void aFailureIsThrownOnceAndLaterQueriesGoOn() throws IOException {
        try (TestMesh mesh = new TestMesh(folder);
                AnetClient client = mesh.node("a").client()) {
            Service service = client.register("", 1);
            client.unregisterAll("");
            service.sendAsync(bytes("refused"));
            assertThatThrownBy(service::flush).hasMessageContaining("not registered");
            assertThatThrownBy(() -> service.sendAsync(new byte[70_000])).hasMessageContaining("over the limit");
            client.listen("", 1);
            service.sendAsync(bytes("taken"));
            service.flush();
            assertThat(take(client, 1)).containsExactly("taken");

            mesh.home("a").stop();
            service.sendAsync(bytes("lost"));
            assertThatThrownBy(service::flush)
                    .isInstanceOfSatisfying(
                            AnetException.class, e -> assertThat(e.failure()).isEqualTo(Failure.UNREACHABLE));
        }
    }

    @Test
    void aSlowListenerHoldsTheSenderBackAndLosesNothing() throws Exception {
        try (TestMesh mesh = new TestMesh(folder);
                AnetClient listener = mesh.node("a").client();
                AnetClient client = mesh.home("a").client()) {
            listener.listen("", 1);
            Service service = client.register("", 1);
            AtomicInteger sent = new AtomicInteger();
            FutureTask<Boolean> sending = new FutureTask<>(() -> {
                for (; sent.get() < 3000; sent.incrementAndGet()) {
                    service.sendAsync(
                            ByteBuffer.allocate(10_000).putInt(sent.get()).array());
                }
                service.flush();
                return true;
            });
            new Thread(sending).start();
            for (int taken = 0; taken < 3000; taken++) {
                Event.Query query =
                        (Event.Query) listener.nextEvent(TestMesh.TIMEOUT).orElseThrow();
                assertThat(ByteBuffer.wrap(query.data()).getInt()).isEqualTo(taken);
                assertThat(sent.get() - taken).isLessThan(400);
            }
            assertThat(sending.get()).isTrue();
        }
    }
}
