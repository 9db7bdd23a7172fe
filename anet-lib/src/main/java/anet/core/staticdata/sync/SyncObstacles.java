package anet.core.staticdata.sync;

import java.util.LinkedHashMap;
import java.util.Map;

/** Remembers why records of one cluster could not be had, so that a client that waits for some can be told. */
final class SyncObstacles {
    private static final int MAX_VERSIONS = 256;

    /** With nothing arriving for this long, what is still missing is blamed on any obstacle. */
    private static final int QUIET_TICKS = 3;

    /** A store that stays unwritable fails again within this time. */
    private static final int FAILURE_TICKS = 10;

    private final Map<Long, String> byVersion = new LinkedHashMap<>();
    private String failure = "";
    private int ticksSinceFailure = FAILURE_TICKS;
    private int quietTicks;

    void add(long version, String reason) {
        byVersion.putIfAbsent(version, reason);
        if (byVersion.size() > MAX_VERSIONS) {
            byVersion.remove(byVersion.keySet().iterator().next());
        }
    }

    boolean has(long version, String reason) {
        return reason.equals(byVersion.get(version));
    }

    void storeFailed(String reason) {
        failure = reason;
        ticksSinceFailure = 0;
    }

    /** The records are about to be sought again. */
    void clear() {
        byVersion.clear();
    }

    void tick(boolean quiet) {
        quietTicks = quiet ? Math.min(QUIET_TICKS, quietTicks + 1) : 0;
        ticksSinceFailure = Math.min(FAILURE_TICKS, ticksSinceFailure + 1);
    }

    void busy() {
        quietTicks = 0;
    }

    /** Why records of that version or an earlier one are missing; empty if they may still be on their way. A refusal counts only while nothing is arriving, since another neighbour may deliver the record. */
    String explain(long version, boolean arriving) {
        return ticksSinceFailure < FAILURE_TICKS
                ? failure
                : byVersion.entrySet().stream()
                        .filter(entry -> entry.getKey() == version
                                ? !arriving
                                : quietTicks == QUIET_TICKS && entry.getKey() < version)
                        .map(Map.Entry::getValue)
                        .findFirst()
                        .orElse("");
    }
}
