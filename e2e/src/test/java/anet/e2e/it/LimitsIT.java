package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.WriteOptions;
import anet.crypto.VerifyingKey;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.Sandbox;
import anet.record.RecordFilter;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.ChannelOptions;
import anet.sdk.Configuration;
import anet.sdk.Futures;
import anet.sdk.Service;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Each limit of docs/reference/limits.md that a client can meet: at it all is well, and just past it is a refusal that names it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class LimitsIT {
    private Sandbox sh;
    private AnetClient client;
    private Service service;

    @FunctionalInterface
    private interface Attempt {
        void with(int amount) throws IOException;
    }

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        sh = new Sandbox(temporary);
        sh.ok("ANET_JAVA_OPTS=-Xmx128m anetd --no-listen --detach");
    }

    @BeforeEach
    void connect() throws IOException {
        client = sh.client(".anet");
        service = client.register("", 1);
    }

    @AfterEach
    void assertStillServing() throws IOException {
        assertThat(Json.parse(client.status()).requiredNumber("moduleErrors")).isZero();
        client.close();
    }

    @AfterAll
    void close() throws IOException {
        sh.close();
    }

    private static void assertLimit(int limit, String words, Attempt attempt) throws IOException {
        attempt.with(limit);
        assertThatThrownBy(() -> attempt.with(limit + 1))
                .isInstanceOfSatisfying(
                        AnetException.class,
                        error -> assertThat(error.failure()).isIn(Failure.INVALID, Failure.REFUSED))
                .hasMessageContaining(words);
    }

    /** The attempt gets the number of each one that it adds. */
    private static void assertCount(int limit, String words, Attempt attempt) throws IOException {
        for (int number = 1; number < limit; number++) {
            attempt.with(number);
        }
        assertLimit(limit, words, attempt);
    }

    @Test
    void sizes() throws IOException {
        assertLimit(65_536, "limit of 65536", bytes -> service.send(new byte[bytes]));
        assertLimit(250, "between 0 and 250", hops -> Futures.await(service.sendAsync(List.of(new byte[0]), hops)));
        assertLimit(65_279, "between 1 and 65279", number -> client.register("", number));
        assertLimit(1024, "limit of 1024", bytes -> service.put(RecordName.shared("k".repeat(bytes), ""), new byte[0]));
        assertLimit(
                1024, "limit of 1024", bytes -> service.put(RecordName.shared("k", "k".repeat(bytes)), new byte[0]));
        assertLimit(
                36_500,
                "100 years",
                days -> Futures.await(service.putAsync(
                        RecordName.shared("k", ""),
                        new byte[0],
                        WriteOptions.PLAIN.expiringAfter(Duration.ofDays(days)))));
        assertLimit(
                4096,
                "limit of 4096",
                keys -> service.channels()
                        .listen(ChannelOptions.USUAL, Collections.nCopies(keys, new VerifyingKey(new byte[32])), true)
                        .close());
        assertThatThrownBy(() -> client.call("", "name", " ".repeat(2 << 20))).hasMessageContaining("limit of 2 MiB");
    }

    @Test
    void configuration() throws IOException {
        assertLimit(
                1024, "1024", length -> client.configuration().get("/ANet" + " ".repeat(length - "/ANet".length())));
        assertLimit(2, "deep", depth -> client.configuration().get("/*" + "[*".repeat(depth) + "]".repeat(depth)));
        assertLimit(
                40,
                "not a valid name",
                length -> client.configuration().set("//ClusterGroup/@name", "g".repeat(length), false));
        sh.run(
                        "{ cat .anet/anet.xml; head -c 1M /dev/zero | tr '\\0' ' '; } >large.xml; ANET_JAVA_OPTS=-Xmx128m anetd check large.xml")
                .fails(2, "larger than 1 MiB");
        sh.run("printf '<ANet>%.0s' {1..100000} >deep.xml; ANET_JAVA_OPTS=-Xmx128m anetd check deep.xml")
                .fails(2, "deep.xml:1");
    }

    @Test
    void watchesValuesAndSessionsOfOneClient() throws IOException {
        assertCount(256, "at most 256 watches", number -> client.watch("", number, RecordFilter.ALL));
        // Repeating a watch adds none, so it works at the limit too.
        client.watch("", 1, RecordFilter.ALL);
        service.put(RecordName.shared("large", ""), new byte[100_000]);
        assertCount(64, "at most 64 large values", number -> service.download(RecordName.shared("large", "")));
        assertCount(
                64, "up to 64 further sessions", number -> client.newSession().status());
    }

    @Test
    void channels() throws IOException {
        sh.eventually(() -> assertThat(sh.channels(".anet")).isEmpty());
        assertCount(
                256,
                "limit of 256 channels",
                number -> service.channels().listen(ChannelOptions.USUAL, List.of(), true));
        sh.home(".anet").run("twdt listen --hops 9").fails(2, "between 0 and 8");
    }

    @Test
    void clients() throws IOException {
        sh.eventually(() -> assertThat(Json.parse(client.status()).requiredNumber("clients"))
                .isOne());
        List<AnetClient> others = new ArrayList<>();
        try {
            assertCount(1023, "limit of 1024 clients", number -> {
                others.add(sh.client(".anet"));
                others.get(number - 1).register("", 1);
            });
        } finally {
            for (AnetClient other : others) {
                other.close();
            }
        }
        sh.eventually(() -> assertThat(Json.parse(client.status()).requiredNumber("clients"))
                .isOne());
    }

    @Test
    void channelsThatNobodyAccepts() throws IOException {
        sh.eventually(() -> assertThat(sh.channels(".anet")).isEmpty());
        ChannelOptions direct = new ChannelOptions("", 0, TestMesh.TIMEOUT);
        VerifyingKey address =
                service.channels().listen(direct, List.of(), false).address();
        assertCount(
                64, "too many channels waiting", number -> service.channels().open(address, direct));
    }

    @Test
    void linksAndClusters() throws IOException {
        Configuration configuration = client.configuration();
        assertLimit(4, "4", count -> {
            configuration.add(
                    "//HandshakeProtocol",
                    "<Connection><ConnectionProtocol module='local' peerID='nobody'/>"
                            + "<DataTransform module='lz4'/>".repeat(count) + "</Connection>",
                    false);
            configuration.remove("//Connection[DataTransform]", false);
        });
        assertLimit(32, "32 rules", count -> {
            configuration.add(
                    "//Cluster",
                    "<ClusterFilter module='rules' args='"
                            + IntStream.rangeClosed(1, count)
                                    .mapToObj(number -> "--deny service=" + (1000 + number))
                                    .collect(Collectors.joining(" "))
                            + "'/>",
                    false);
            configuration.remove("//ClusterFilter", false);
        });
        assertLimit(
                1024,
                "1024",
                count -> configuration.rotateSecret(
                        "",
                        Duration.ZERO,
                        IntStream.range(0, count)
                                .mapToObj(number -> "%032x".formatted(number))
                                .toList()));
    }
}
