package anet.module;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import java.util.List;
import java.util.Optional;

/**
 * The base interface of every kind of module, the pluggable parts of a node. {@link java.util.ServiceLoader} finds a
 * module under the interface of its kind, and each element of the configuration that names the module gets a new
 * instance. The element's {@code args} are parsed into the instance's picocli annotations before the instance starts.
 */
public interface AnetModule {
    /** The name that selects this module in the {@code module} attribute of anet.xml. */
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
     * Called when the element's args have changed. Returns whether this instance has applied the new args; if not, the
     * instance is replaced.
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

    /** Stops the instance, which gets no further calls. Its timers and callbacks are cancelled automatically. */
    default void stop() {}
}
