package anet.core.staticdata.transfer;

import anet.base.AnetException;
import anet.core.staticdata.store.Item;
import anet.module.Connection;
import org.jspecify.annotations.Nullable;

/**
 * The callbacks through which a cluster's transfers of large values reach the replica that they fetch for. The replica
 * gives access to neighbours and is told of failures.
 */
public interface TransferOwner {
    /** The neighbour's chunk fetcher, or null if the link is gone or the neighbour has stopped answering. */
    @Nullable
    ChunkFetcher chunkFetcher(Connection connection);

    /** There is room for more transfers again. */
    void resumePulling();

    /** A neighbour did not deliver, so the other neighbours are asked again what they hold. */
    void lookElsewhere(@Nullable Connection failed);

    /** A neighbour sent bad data, which is counted under {@code counter}. */
    void refused(String counter, Connection from, String reason);

    /** That many records did not fit the quota. */
    void overQuota(Item item);

    void storeFailed(AnetException error);
}
