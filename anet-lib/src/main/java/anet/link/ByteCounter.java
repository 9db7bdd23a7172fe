package anet.link;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;

/** Counts a channel's bytes below TLS, as they are on the wire. */
final class ByteCounter extends ChannelDuplexHandler {
    long bytesIn;
    long bytesOut;

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        bytesIn += ((ByteBuf) message).readableBytes();
        context.fireChannelRead(message);
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        bytesOut += ((ByteBuf) message).readableBytes();
        context.write(message, promise);
    }
}
