package anet.sdk;

import anet.command.ChannelCommand;
import java.time.Duration;

/**
 * The options for opening a channel or listening for channels.
 *
 * @param key the name of one of the node's keys; empty for a one-time key
 * @param hops the exact number of relays in the proxy chain (the command is refused if there are too few), or
 *     {@link ChannelCommand#DEFAULT_HOPS}
 * @param timeout how long an opener looks for the address
 */
public record ChannelOptions(String key, int hops, Duration timeout) {
    public static final ChannelOptions USUAL =
            new ChannelOptions("", ChannelCommand.DEFAULT_HOPS, Duration.ofSeconds(30));

    public ChannelOptions {
        if (hops < 0 || (hops > ChannelCommand.MAX_HOPS && hops != ChannelCommand.DEFAULT_HOPS)) {
            throw new IllegalArgumentException("a chain has 0 to " + ChannelCommand.MAX_HOPS + " relays");
        }
    }
}
