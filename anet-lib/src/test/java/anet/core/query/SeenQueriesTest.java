package anet.core.query;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SeenQueriesTest {
    @Property(seed = "1", tries = 50)
    void agreesWithAMapForAtLeastItsCapacity(@ForAll long seed) {
        Random random = new Random(seed);
        SeenQueries seen = new SeenQueries(256, random.nextLong());
        List<Long> ids = new ArrayList<>();
        Map<Long, Integer> best = new HashMap<>();
        for (int step = 0; step < 5000; step++) {
            int ttl = random.nextInt(300);
            if (ids.isEmpty() || random.nextBoolean()) {
                long id = random.nextLong();
                assertThat(seen.see(id, 1, ttl)).isEqualTo(SeenQueries.Sighting.NEW);
                ids.add(id);
                best.put(id, ttl);
            } else {
                long id = ids.get(ids.size() - 1 - random.nextInt(Math.min(ids.size(), 257)));
                boolean further = ttl > best.get(id) && best.get(id) < 255;
                assertThat(seen.see(id, 1, ttl))
                        .isEqualTo(further ? SeenQueries.Sighting.FURTHER : SeenQueries.Sighting.DUPLICATE);
                best.merge(id, ttl, Math::max);
            }
        }
        assertThat(seen.known(ids.get(0), 1)).as("the oldest id").isZero();
    }
}
