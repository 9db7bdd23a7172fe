package anet.node.host;

import anet.base.AnetException;
import anet.loader.ModuleCatalog;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The services that the node provides to each {@link ModuleHost}: the platform, the module catalog, error and drop
 * counters, and calls to core modules.
 */
public interface HostServices {
    /** The log of the node itself. Each module has a log of its own. */
    Logger LOG = LoggerFactory.getLogger("node");

    Platform platform();

    ModuleCatalog catalog();

    /** When the node started, on the steady clock. */
    long startedNanos();

    void countModuleError();

    /** Passes one module's call to the core module named {@code callee}, and returns its answer. */
    Object call(String caller, String callee, Object request) throws AnetException;

    void dropped(String reason, long count);
}
