package anet.link;

import anet.base.Units;
import anet.packet.MalformedException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;

/**
 * A Netty handler that counts a channel's bytes below TLS, as they are on the wire. It also limits how much a peer may
 * send before its link is open.
 */
final class ByteCounter extends ChannelDuplexHandler {
    long bytesIn;
    long bytesOut;

    /**
     * The limit on incoming bytes. The read that crosses it still passes, since it may hold the end of the handshake.
     */
    long allowedBytes;

    ByteCounter(long allowedBytes) {
        this.allowedBytes = allowedBytes;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (bytesIn > allowedBytes) {
            bytes.release();
            throw new MalformedException(
                    "it sends more than " + Units.formatSize(allowedBytes) + " before its handshake has ended");
        }
        bytesIn += bytes.readableBytes();
        context.fireChannelRead(bytes);
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        bytesOut += ((ByteBuf) message).readableBytes();
        context.write(message, promise);
    }
}
