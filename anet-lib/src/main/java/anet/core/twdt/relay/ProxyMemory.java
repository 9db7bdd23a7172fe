package anet.core.twdt.relay;

import anet.core.twdt.circuit.MessagePipe;
import anet.module.ModuleContext;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Counts the memory that this node's proxies hold for their chains. When the total exceeds the limit, it breaks the
 * chain that holds the most.
 */
final class ProxyMemory {
    private final ModuleContext context;
    private final long maxBytes;
    private final Map<MessagePipe, Long> held = new LinkedHashMap<>();
    private long totalBytes;
    private boolean shedScheduled;

    ProxyMemory(ModuleContext context, long maxBytes) {
        this.context = context;
        this.maxBytes = maxBytes;
    }

    void set(MessagePipe chain, long bytes) {
        Long before = chain.isClosed() ? held.remove(chain) : held.put(chain, bytes);
        totalBytes += (chain.isClosed() ? 0 : bytes) - (before == null ? 0 : before);
        if (totalBytes > maxBytes && !shedScheduled) {
            shedScheduled = true;
            context.afterBatch(this::shed);
        }
    }

    private void shed() {
        while (totalBytes > maxBytes) {
            MessagePipe worst = Collections.max(held.entrySet(), Map.Entry.comparingByValue())
                    .getKey();
            context.dropped("proxyOverflow", 1);
            worst.abort();
            set(worst, 0);
        }
        shedScheduled = false;
    }
}
