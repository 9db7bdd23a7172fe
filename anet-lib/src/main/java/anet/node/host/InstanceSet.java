package anet.node.host;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A set of running instances, each keyed by the configuration that it was started from. An update stops the instances
 * whose configuration is gone, starts those that are new, and leaves the others alone.
 */
public final class InstanceSet<K, V> {
    @FunctionalInterface
    public interface Starter<K, V> {
        V start(K config) throws IOException;
    }

    private final Map<K, V> running = new LinkedHashMap<>();
    private final Consumer<V> stopper;
    private List<V> ordered = List.of();

    public InstanceSet(Consumer<V> stopper) {
        this.stopper = stopper;
    }

    /** Stops old instances before starting new ones, so that a replacement finds its port or file free. */
    public void update(List<K> configs, Starter<K, V> starter) throws IOException {
        retain(configs);
        try {
            for (K config : configs) {
                V instance = running.remove(config);
                running.put(config, instance == null ? starter.start(config) : instance);
            }
        } finally {
            ordered = List.copyOf(running.values());
        }
    }

    public void retain(Collection<K> configs) {
        for (K config : List.copyOf(running.keySet())) {
            if (!configs.contains(config)) {
                V instance = requireNonNull(running.remove(config));
                ordered = List.copyOf(running.values());
                stopper.accept(instance);
            }
        }
    }

    /** The running instances, in the order of the configuration. */
    public List<V> all() {
        return ordered;
    }

    public @Nullable V get(K config) {
        return running.get(config);
    }

    List<K> configs() {
        return List.copyOf(running.keySet());
    }

    /** Files a running instance under a changed configuration, without restarting it. */
    void rekey(K config, K changed) {
        running.put(changed, requireNonNull(running.remove(config)));
    }
}
