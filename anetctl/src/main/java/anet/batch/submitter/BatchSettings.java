package anet.batch.submitter;

import anet.crypto.VerifyingKey;
import anet.sdk.ChannelOptions;
import anet.sdk.ChannelService;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The settings of one {@code anetctl batch run}: its workers, how to reach them, and its retries and timeouts.
 *
 * @param retries how many times a failed job is run again
 * @param jobTimeout how long a job may run; zero for no limit
 * @param workerTimeout how long the batch goes on without any worker before it gives up
 */
public record BatchSettings(
        ChannelService channels,
        ChannelOptions options,
        List<VerifyingKey> workers,
        Optional<WorkdirArchive> workdir,
        int retries,
        Duration jobTimeout,
        Duration workerTimeout,
        boolean speculate) {}
