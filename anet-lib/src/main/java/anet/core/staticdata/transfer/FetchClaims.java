package anet.core.staticdata.transfer;

import anet.core.staticdata.store.Item;
import anet.module.Connection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** The items that are on their way, so that each is fetched once; and who else has offered them. */
public final class FetchClaims {
    /** Ticks without an answer, after which other neighbours are asked for the same. */
    public static final int PATIENCE_TICKS = 60;

    private static final class Claim {
        Object owner;
        final Set<Connection> sources = new LinkedHashSet<>();

        Claim(Object owner) {
            this.owner = owner;
        }
    }

    private final Map<Item, Claim> claims = new HashMap<>();

    /** Notes the offer if the item is claimed, and returns whether it is. */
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

    /** Makes the claim the new owner's, and returns its set of further sources, to which later offers are added. */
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
