package anet.core.query;

import static org.assertj.core.api.Assertions.assertThat;

import anet.packet.Aep;
import anet.packet.Bundle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class UnackedQueriesTest {
    @Property(seed = "1", tries = 30)
    void agreesWithAMap(@ForAll long seed) {
        Random random = new Random(seed);
        UnackedQueries table = new UnackedQueries();
        Map<Long, PendingAck> model = new HashMap<>();
        List<PendingAck> finished = new ArrayList<>();
        long next = 0;
        for (int step = 0; step < 3000; step++) {
            if (random.nextInt(500) == 0) {
                table.releaseAll();
                assertThat(finished).containsExactlyInAnyOrderElementsOf(Set.copyOf(model.values()));
                finished.clear();
                model.clear();
            } else if (random.nextInt(10) == 0) {
                Aep packet = Bundle.of(1, 0, Collections.nCopies(random.nextInt(1, 4), new byte[0]), 0);
                PendingAck pending = new PendingAck(finished::add, next, packet, 0);
                table.put(next, packet, pending);
                LongStream.range(next, next + pending.queries).forEach(sequence -> model.put(sequence, pending));
                next += pending.queries + random.nextInt(2);
            } else {
                long sequence = Math.max(0, next + 2 - random.nextInt(1 << random.nextInt(9)));
                PendingAck pending = model.remove(sequence);
                assertThat(table.remove(sequence)).isSameAs(model.containsValue(pending) ? null : pending);
            }
            assertThat(table.bytes())
                    .isEqualTo(Set.copyOf(model.values()).stream()
                            .mapToLong(pending -> pending.costBytes)
                            .sum());
        }
    }
}
