package anet.core.staticdata.transfer;

import anet.base.AnetException;
import anet.module.Connection;
import org.jspecify.annotations.Nullable;

/** What the transfers of a cluster need from the replica that they fetch for. */
public interface TransferOwner {
    /** Null unless the neighbour is linked, and answers. */
    @Nullable
    ChunkFetcher chunkLink(Connection connection);

    /** There is room for more transfers again. */
    void resumePulling();

    /** A neighbour did not deliver, so the others are asked again what they hold. */
    void lookElsewhere(@Nullable Connection failed);

    /** A neighbour sent bad data, which is counted under {@code counter}. */
    void refused(String counter, Connection from, String reason);

    /** That many records did not fit the quota. */
    void overQuota(int records);

    void storeFailed(AnetException error);
}
