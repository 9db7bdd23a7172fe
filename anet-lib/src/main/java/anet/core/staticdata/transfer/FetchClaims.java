package anet.core.staticdata.transfer;

import static java.util.Objects.requireNonNull;

import anet.core.staticdata.store.Item;
import anet.module.Connection;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Tracks which items are being fetched, so that each is fetched only once, and which other neighbours have offered them
 * meanwhile. Those neighbours wait in line. If a fetch fails or takes too long, its claim passes to the first of them, so
 * a neighbour cannot hold a record back by offering it again and again.
 */
public final class FetchClaims {
    /** Ticks without an answer, after which other neighbours are asked for the same items. */
    public static final int TIMEOUT_TICKS = 60;

    private static final class Claim {
        /** A record fetcher, a value transfer, or the connection that the claim has passed to and that has not fetched yet. */
        Object owner;

        /** The neighbour whose turn it is; null during a value transfer, which uses all sources and has its own timeouts. */
        @Nullable
        Connection turn;

        int ticks;
        final Set<Connection> sources = new LinkedHashSet<>();

        Claim(Object owner) {
            this.owner = owner;
        }

        void giveTurn(Object newOwner, Connection neighbour) {
            owner = newOwner;
            turn = neighbour;
            ticks = 0;
            sources.remove(neighbour);
        }
    }

    private final Map<Item, Claim> claims = new LinkedHashMap<>();
    private final BiPredicate<Connection, Item> handOver;

    /** @param handOver queues an item for a neighbour to fetch; returns false if that neighbour cannot take it */
    public FetchClaims(BiPredicate<Connection, Item> handOver) {
        this.handOver = handOver;
    }

    /** Returns whether the item is already claimed, and if so notes {@code source} as a further source for it. */
    public boolean offeredAgain(Item item, Connection source) {
        Claim claim = claims.get(item);
        if (claim != null && !source.equals(claim.turn)) {
            claim.sources.add(source);
        }
        return claim != null;
    }

    /** Returns whether {@code owner} is to fetch the item from {@code source} now. */
    public boolean claim(Item item, Object owner, Connection source) {
        Claim claim = claims.computeIfAbsent(item, unused -> new Claim(source));
        if (!claim.owner.equals(source)) {
            offeredAgain(item, source);
            return false;
        }
        claim.giveTurn(owner, source);
        return true;
    }

    /** Passes the claim to a value transfer, and returns the claim's set of further sources, to which later offers are added. */
    Set<Connection> takeOver(Item item, Object owner) {
        Claim claim = claims.computeIfAbsent(item, unused -> new Claim(owner));
        if (claim.turn != null) {
            claim.sources.add(claim.turn);
        }
        claim.owner = owner;
        claim.turn = null;
        return claim.sources;
    }

    /** Ends a claim whose item is no longer needed. */
    public void release(Item item, Object owner) {
        Claim claim = claims.get(item);
        if (claim != null && claim.owner.equals(owner)) {
            claims.remove(item);
        }
    }

    /**
     * Ends the turn of an owner that has not got the item. The claim passes to the next source, or ends if there is none.
     *
     * @param keepsPlace whether the neighbour whose turn it was goes to the end of the line
     */
    public void passOn(Item item, Object owner, boolean keepsPlace) {
        Claim claim = claims.get(item);
        if (claim == null || !claim.owner.equals(owner)) {
            return;
        }
        if (keepsPlace) {
            claim.sources.add(requireNonNull(claim.turn));
        }
        while (!claim.sources.isEmpty()) {
            Connection next = claim.sources.iterator().next();
            claim.giveTurn(next, next);
            if (handOver.test(next, item)) {
                return;
            }
        }
        claims.remove(item);
    }

    /** Passes on the claims whose turn has lasted too long. */
    public void tick() {
        List<Item> overdue = new ArrayList<>();
        claims.forEach((item, claim) -> {
            if (claim.turn != null && ++claim.ticks >= TIMEOUT_TICKS) {
                overdue.add(item);
            }
        });
        overdue.forEach(item -> passOn(item, requireNonNull(claims.get(item)).owner, false));
    }
}
