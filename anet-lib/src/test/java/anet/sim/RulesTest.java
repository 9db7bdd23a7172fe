package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.WriteOptions;
import anet.record.RecordName;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RulesTest extends WithStores {
    private SimNode strict;
    private SimNode other;

    private static String rules(String args) {
        return "<ClusterFilter module='rules' args='" + args + "'/>";
    }

    private void pair(String args) {
        strict = sim.add();
        strict.filter = rules(args);
        strict.start();
        other = sim.add().dialling(strict).start();
        sim.runUntil("they are linked", seconds(30), sim::connected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --services 1,7-9                  | 8 | hello     | true  | true
            --services 1,7-9                  | 6 | hello     | false | false
            --deny service=5,7,over=5         | 7 | hello     | true  | true
            --deny service=5,7,over=5         | 7 | hello!    | false | false
            --deny service=5,7,over=5         | 6 | hello!    | true  | true
            --deny type=record                | 7 | hello     | true  | true
            --deny type=query                 | 7 | hello     | false | false
            --deny in,contains=é,1            | 7 | café,12   | false | true
            --deny out,contains=é,1           | 7 | café,12   | true  | false
            --deny contains=é,1               | 7 | cafe,12   | true  | true
            """)
    void judgesQueriesInAndOut(String args, int service, String text, boolean comesIn, boolean goesOut) {
        pair(args);
        SimClient inside = strict.client().listen(service);
        other.client().query(service, SendQueries.EVERYWHERE, List.of(text), 0);
        sim.run(seconds(1));
        assertThat(inside.queries).hasSize(comesIn ? 1 : 0);
        assertThat(strict.drops("filteredIn")).as("the peer keeps to the rules").isZero();
        SimClient outside = other.client().listen(service);
        CompletableFuture<Reply> sent = strict.client().query(service, SendQueries.EVERYWHERE, List.of(text), 0);
        sim.run(seconds(1));
        assertThat(outside.queries).hasSize(goesOut ? 1 : 0);
        assertThat(sent.join() instanceof Reply.Failed).isEqualTo(!goesOut);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --unannounced --strikes 0"})
    void refusedRecordsAreAskedForOnceAndComeWhenTheRuleGoes(String announcement) {
        pair("--deny over=10" + announcement);
        SimClient writer = other.client();
        IntStream.range(0, 50).forEach(index -> writer.put("long " + index, "more than ten bytes"));
        writer.put("huge", noise(100_000));
        writer.put("short", "fits");
        sim.run(Duration.ofHours(2));
        assertThat(records(strict)).hasSize(1);
        assertThat(chunkBytes(strict)).isZero();
        assertThat(strict.drops("filteredIn") + other.drops("unwantedByPeer")).isEqualTo(51);
        strict.filter = "";
        strict.reconfigure();
        converge(seconds(10));
    }

    @Test
    void onlyListedPublishersWriteOnAService() {
        pair("--publisher 1:" + SimClient.key("good").verifyingKey());
        SimClient writer = other.client();
        for (String key : List.of("good", "bad")) {
            writer.call(writer.putting(key, noise(50_000), WriteOptions.PLAIN.signedWith(key)));
        }
        writer.put("unsigned", "x");
        sim.run(seconds(5));
        SimClient inside = strict.client();
        assertThat(records(strict)).hasSize(1);
        assertThat(inside.get(new RecordName(SimClient.key("good").verifyingKey(), "good", "")))
                .hasSize(50_000);
        assertThat(failure(inside.call(inside.putting("own", new byte[1])))).isEqualTo(Failure.REFUSED);
        assertThat(failure(inside.query("unsigned too").join())).isEqualTo(Failure.REFUSED);
    }

    @ParameterizedTest
    @CsvSource({"--services 1, 10", "--max-rate 16K, 60000"})
    void aPeerThatKeepsBreakingRulesIsKeptOutForAWhile(String rule, int bytes) {
        pair(rule + " --unannounced --strikes 5 --keep-out 5m");
        other.client().query(7, SendQueries.EVERYWHERE, Collections.nCopies(4, "x"), bytes);
        sim.run(seconds(2));
        assertThat(strict.neighbours()).hasSize(1);
        other.client().query(7, SendQueries.EVERYWHERE, Collections.nCopies(40, "x"), bytes);
        sim.run(seconds(5));
        assertThat(other.connections().get(0).text("reason")).contains("broke the rules", "kept out");
        sim.run(seconds(280));
        assertThat(strict.neighbours()).isEmpty();
        sim.runUntil("it is let in again", seconds(120), sim::connected);
    }

    @Test
    void newRulesReachOpenLinksAndCostNobodyTheirs() {
        pair("--services 1,7");
        sim.run(seconds(60));
        long link = strict.connections().get(0).requiredNumber("id");
        other.client().query(7, SendQueries.EVERYWHERE, Collections.nCopies(4000, "x"), 100);
        strict.filter = rules("--services 1 --strikes 2");
        strict.reconfigure();
        sim.run(seconds(60));
        other.client().query(7, SendQueries.EVERYWHERE, Collections.nCopies(10, "x"), 100);
        sim.run(seconds(5));
        assertThat(strict.drops("filteredIn")).isPositive();
        assertThat(strict.drops("filteredIn") + other.drops("unwantedByPeer")).isEqualTo(4010);
        assertThat(strict.connections()).singleElement().matches(open -> open.requiredNumber("id") == link);
    }

    @Test
    void shedsTheLowestPriorityFirst() {
        pair("--priority 7=1 --priority 8=-1");
        SimClient listener = other.client().listen(7).listen(8);
        other.freeze(true);
        SimClient sender = strict.client();
        for (int round = 0; round < 100; round++) {
            sender.query(7, SendQueries.EVERYWHERE, List.of("high"), 20_000);
            sender.query(8, SendQueries.EVERYWHERE, Collections.nCopies(4, "low"), 20_000);
        }
        sim.run(seconds(10));
        other.freeze(false);
        sim.run(seconds(10));
        assertThat(listener.queries).filteredOn("high"::equals).hasSize(100);
        assertThat(listener.queries)
                .filteredOn("low"::equals)
                .hasSize(400 - (int) strict.drops("queryShed"))
                .hasSizeLessThan(300);
    }
}
