package anet.core.query;

import static org.assertj.core.api.Assertions.assertThat;

import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.PacketType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class UnconfirmedTest {
    @Property(seed = "1", tries = 50)
    void agreesWithAMap(@ForAll long seed) {
        Random random = new Random(seed);
        Unconfirmed table = new Unconfirmed();
        Map<Long, Ticket> model = new HashMap<>();
        List<Ticket> finished = new ArrayList<>();
        Aep query = Aep.of(Aip.of(PacketType.QUERY, 1, new byte[0]), 0);
        long next = 0;
        for (int step = 0; step < 3000; step++) {
            if (random.nextInt(500) == 0) {
                table.releaseAll();
                assertThat(finished).containsExactlyInAnyOrderElementsOf(model.values());
                finished.clear();
                model.clear();
            } else if (random.nextInt(5) == 0) {
                next += 1 + random.nextInt(2);
                model.put(next, new Ticket(finished::add, next, query, 0));
                table.put(next, model.get(next));
            } else {
                long sequence = Math.max(0, next + 2 - random.nextInt(1 << random.nextInt(9)));
                assertThat(table.remove(sequence)).isSameAs(model.remove(sequence));
            }
            assertThat(table.bytes()).isEqualTo((long) model.size() * Ticket.cost(query));
        }
    }
}
