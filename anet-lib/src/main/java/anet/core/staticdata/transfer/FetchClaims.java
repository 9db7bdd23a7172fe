package anet.core.staticdata.transfer;

import anet.core.staticdata.store.Item;
import anet.module.Connection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * Tracks which items are being fetched, so that each is fetched only once, and which other neighbours have offered them
 * meanwhile.
 */
public final class FetchClaims {
    /** Ticks without an answer, after which other neighbours are asked for the same items. */
    public static final int TIMEOUT_TICKS = 60;

    private static final class Claim {
        Object owner;
        final Set<Connection> sources = new LinkedHashSet<>();

        Claim(Object owner) {
            this.owner = owner;
        }
    }

    private final Map<Item, Claim> claims = new HashMap<>();

    /** Returns whether the item is already claimed, and if so notes {@code source} as a further source for it. */
    public boolean offeredAgain(Item item, Connection source) {
        Claim claim = claims.get(item);
        if (claim != null) {
            claim.sources.add(source);
        }
        return claim != null;
    }

    public boolean claim(Item item, Object owner, Connection source) {
        if (offeredAgain(item, source)) {
            return false;
        }
        claims.put(item, new Claim(owner));
        return true;
    }

    /**
     * Passes the claim to a new owner, and returns the claim's set of further sources, to which later offers are added.
     */
    Set<Connection> takeOver(Item item, Object owner) {
        Claim claim = claims.computeIfAbsent(item, unused -> new Claim(owner));
        claim.owner = owner;
        return claim.sources;
    }

    public void release(Item item, Object owner) {
        Claim claim = claims.get(item);
        if (claim != null && claim.owner.equals(owner)) {
            claims.remove(item);
        }
    }
}
