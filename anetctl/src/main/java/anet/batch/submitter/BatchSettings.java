package anet.batch.submitter;

import anet.crypto.VerifyingKey;
import anet.sdk.ChannelOptions;
import anet.sdk.ChannelService;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * How a batch is run.
 *
 * @param retries how often a job runs again
 * @param jobTimeout zero for none
 * @param patience for how long there may be no worker at all
 */
public record BatchSettings(
        ChannelService channels,
        ChannelOptions options,
        List<VerifyingKey> workers,
        Optional<WorkdirArchive> parcel,
        int retries,
        Duration jobTimeout,
        Duration patience,
        boolean speculate) {}
