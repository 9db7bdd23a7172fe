package anet.link;

import anet.base.Units;
import anet.packet.MalformedException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;

/** Counts a channel's bytes below TLS, as they are on the wire, and limits those of a peer whose link is not open yet. */
final class ByteCounter extends ChannelDuplexHandler {
    long bytesIn;
    long bytesOut;

    /** A read is let through if those before it were within this, since it may hold the end of the handshake. */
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
