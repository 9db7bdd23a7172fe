package anet.core.staticdata.pack;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs actions in the order in which their places were reserved, though the work before them ends in any order. */
public final class ReorderBuffer {
    private static final class Place {
        @Nullable
        Runnable action;
    }

    private final Queue<Place> places = new ArrayDeque<>();
    private boolean running;

    /** Returns the place, to be given its action exactly once. */
    public Consumer<Runnable> reserve() {
        Place place = new Place();
        places.add(place);
        return action -> {
            place.action = action;
            runReady();
        };
    }

    private void runReady() {
        if (running) {
            return;
        }
        running = true;
        try {
            while (!places.isEmpty() && places.element().action != null) {
                requireNonNull(places.remove().action).run();
            }
        } finally {
            running = false;
        }
    }
}
