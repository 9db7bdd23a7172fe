package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A neighbour that is the first to offer a record, and does not deliver it, cannot keep it from a node. */
class WithholdingTest extends WithStores {
    private SimNode victim;
    private SimNode liar;
    private SimNode honest;

    private void link() {
        List<SimNode> ring = sim.ring(3);
        victim = ring.get(0);
        liar = ring.get(1);
        honest = ring.get(2);
    }

    /** Makes the change while the victim hears from the liar only. */
    private void liarOffersFirst(Runnable change) {
        sim.network.blocked = (from, to) -> from.equals(honest) && to.equals(victim);
        change.run();
        sim.run(seconds(2));
        sim.network.heal();
    }

    @ParameterizedTest
    @CsvSource({"'', 1", "--silent, 62"})
    void anUpdateAndADeleteComeFromTheNextSource(String args, int withinSeconds) {
        link();
        SimClient writer = honest.client();
        writer.put("updated", "old");
        writer.put("deleted", "old");
        converge(seconds(1));
        liar.coreModules = "<CoreModule module='withholder' args='" + args + "'/>" + liar.coreModules;
        liar.reconfigure();

        liarOffersFirst(() -> {
            writer.submit(writer.putting("updated", "new".getBytes(UTF_8)));
            writer.delete("deleted");
        });
        assertThat(victim.client().get("updated")).isEqualTo("old");
        converge(seconds(withinSeconds));
        assertThat(victim.client().get("updated")).isEqualTo("new");
        assertThat(victim.client().get("deleted")).isNull();
    }

    @Test
    void aSlowTransferDoesNotHoldBackAnotherValueWithTheSameChunks() {
        List<SimNode> line = sim.line(3);
        liar = line.get(0);
        victim = line.get(1);
        honest = line.get(2);
        liar.coreModules = "<CoreModule module='withholder' args='--trickle'/>" + liar.coreModules;
        liar.reconfigure();
        byte[] value = noise(2_000_000);
        liar.client().put("bait", value);
        sim.run(seconds(2));

        honest.client().put("wanted", value);
        SimClient reader = victim.client();
        sim.run(seconds(65));
        assertThat(reader.get(shared("wanted"))).isEqualTo(value);
    }
}
