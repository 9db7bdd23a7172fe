package anet.core.staticdata.sync;

import static org.assertj.core.api.Assertions.assertThat;

import anet.core.staticdata.store.Item;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RefusedItemsTest {
    private final Random random = new Random(1);

    private Item item() {
        byte[] key = new byte[Item.BYTES];
        random.nextBytes(key);
        return new Item(key);
    }

    @Test
    void holdsEachItemOnceUpToItsLimit() {
        RefusedItems refusals = new RefusedItems(random.nextLong());
        List<Item> items =
                Stream.generate(this::item).limit(RefusedItems.MAX_ITEMS).toList();
        for (Item item : items) {
            refusals.add(item);
            refusals.add(item);
        }
        Item surplus = item();
        refusals.add(surplus);

        assertThat(refusals.size()).isEqualTo(RefusedItems.MAX_ITEMS);
        assertThat(items.stream().filter(refusals::contains).count()).isEqualTo(RefusedItems.MAX_ITEMS);
        assertThat(refusals.contains(surplus)).isFalse();

        assertThat(refusals.forget()).isTrue();
        assertThat(refusals.contains(items.get(0))).isFalse();
        assertThat(refusals.forget()).isFalse();
    }
}
