package anet.ctl.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.command.Event;
import anet.ctl.testing.InLineOfThree;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestMesh;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** {@code anetctl query}. What needs real pipes, signals or terminals is in the end-to-end tests. */
class QueryCommandsTest extends InLineOfThree {

    @Test
    void theLimitArrivesAndOneByteMoreIsRefused() {
        RunningCommand listener = c.listening(12, "query listen -s 12 --count 3 --raw");
        byte[] limit = new byte[65_536];
        new Random(1).nextBytes(limit);
        a.run("query send -s 12", limit).ok();
        a.run("query send -s 12", new byte[65_537]).fails(6, "65536");
        a.run("query send -s 12 --lines", "x\n" + "\0".repeat(65_536) + "\n" + "\0".repeat(65_537))
                .fails(6, "line 3", "65536");
        assertThat(listener.bytes())
                .isEqualTo(ByteBuffer.allocate(2 * 65_536 + 1)
                        .put(limit)
                        .put((byte) 'x')
                        .array());
    }

    @Test
    void aTimeoutIsAFailureOnlyBeforeACount() {
        a.run("query listen -s 17 --count 1 --timeout 100ms").fails(5, "0 of 1");
        a.ok("query listen -s 17 --timeout 100ms");
    }

    @Test
    void anSdkClientCanFloodAServiceThatItListensOn() throws IOException {
        try (AnetClient client = a.client()) {
            Service service = client.listen("", 18);
            CompletableFuture<Void> sent = CompletableFuture.runAsync(() -> {
                try {
                    Futures.await(service.sendAsync(
                            IntStream.range(0, 20_000)
                                    .mapToObj(number -> ByteBuffer.allocate(1000)
                                            .putInt(number)
                                            .array())
                                    .toList(),
                            Service.EVERYWHERE));
                } catch (AnetException e) {
                    throw new UncheckedIOException(e);
                }
            });
            for (int number = 0; number < 20_000; number++) {
                assertThat(ByteBuffer.wrap(((Event.Query) client.nextEvent(TestMesh.TIMEOUT)
                                                .orElseThrow())
                                        .data())
                                .getInt())
                        .isEqualTo(number);
            }
            sent.join();
            client.unregister("", 18);
            assertThatThrownBy(() -> service.send(new byte[1]))
                    .hasMessage("service 18 is not registered in group 'default'");
        }
    }
}
