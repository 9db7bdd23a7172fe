package anet.module;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import java.util.List;
import java.util.Optional;

/**
 * What every kind of module has. {@link java.util.ServiceLoader} finds a module under the interface of its kind, and
 * each element of the configuration that names it gets a new instance. The element's {@code args} are parsed into the
 * instance's picocli annotations before it starts.
 */
public interface AnetModule {
    /** The value of the {@code module} attribute. */
    String name();

    /** One line for {@code anetd modules}. */
    String summary();

    /** Why the module cannot run on this machine, if it cannot. */
    default Optional<String> unavailable() {
        return Optional.empty();
    }

    /** Throws if the parsed args do not go together. */
    default void checkArgs() throws AnetException {}

    /** The clusters that the args name, for the wrapper to check that they exist. */
    default List<String> namedClusters() {
        return List.of();
    }

    /**
     * The element's args have changed. Returns whether this instance has taken them over; if not, it is replaced.
     *
     * @param changed an instance of the same class with the new args, which is never started
     */
    default boolean adopt(AnetModule changed) {
        return false;
    }

    /** The instance's part of the node's status. No secret belongs there. */
    default Json status() {
        return new Json();
    }

    /** Answers a call from another instance, or refuses it. */
    default Object called(String caller, Object request) throws AnetException {
        throw Failure.REFUSED.because("module '" + name() + "' takes no calls");
    }

    /** The last call. The instance's timers and callbacks end by themselves. */
    default void stop() {}
}
