package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** The whole command, with the usual chains. The worker is on another of five nodes, and is running already. */
class BatchBench extends InSandbox {
    @Test
    void aThousandJobs() throws Exception {
        sh.need("parallel");
        sh.mesh("a", "b", "c", "d", "e");
        sh.ok(
                "printf 'true\\n%.0s' {1..1000} >jobs; anetctl --home a key new me >me; anetctl --home e key new worker >worker");
        sh.channelListener("e", "anetctl --home e batch work --key worker --allow $(cat me) --slots 2");
        Function<String, Figures.Measurement> seconds = command -> () -> Figures.seconds(
                () -> assertThat(sh.ok(command + "; cut -f7 log | grep -cx 0")).isEqualTo("1000\n"));
        List<Figures> times = Figures.inTurn(
                1,
                Figures.RUNS,
                seconds.apply("anetctl --home a batch run jobs --key me --worker $(cat worker) --joblog log"),
                seconds.apply("parallel --will-cite -j2 --joblog log <jobs"));
        Figures.compare("1,000 jobs of 'true' in two slots, seconds", times.get(0), "GNU parallel", times.get(1));
    }
}
