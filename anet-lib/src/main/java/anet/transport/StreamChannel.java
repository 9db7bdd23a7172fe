package anet.transport;

import anet.base.Failure;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.AbstractChannel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelMetadata;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelConfig;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/**
 * A Netty channel over a blocking input stream and output stream, with a thread for each. Only one buffer is in flight
 * in each direction, which gives back-pressure.
 */
final class StreamChannel extends AbstractChannel {
    private static final ChannelMetadata METADATA = new ChannelMetadata(false);
    private static final DefaultThreadFactory THREADS = new DefaultThreadFactory("anet-stream", true);

    /** The two streams, and the process or pipes behind them. Any thread but the event loop may call these methods. */
    interface Ends {
        InputStream input();

        OutputStream output();

        /** Why the streams have ended, if that is known; otherwise empty. */
        String reason();

        /** Makes a blocked read or write return. */
        void release();
    }

    private final ChannelConfig config = new DefaultChannelConfig(this);
    private final ExecutorService writer = Executors.newSingleThreadExecutor(THREADS);
    private final Ends ends;
    private final SocketAddress address;
    private volatile boolean open = true;
    private boolean reading;
    private boolean writing;

    private StreamChannel(Ends ends, SocketAddress address) {
        super(null);
        this.ends = ends;
        this.address = address;
    }

    static ChannelFuture start(EventLoop loop, Ends ends, SocketAddress address, ChannelHandler handler) {
        StreamChannel channel = new StreamChannel(ends, address);
        channel.pipeline().addLast(handler);
        return loop.register(channel);
    }

    static void inBackground(Runnable task) {
        THREADS.newThread(task).start();
    }

    @Override
    protected void doBeginRead() {
        if (!reading) {
            reading = true;
            inBackground(this::readAll);
        }
    }

    private void readAll() {
        byte[] buffer = new byte[64 << 10];
        try {
            for (int count = ends.input().read(buffer);
                    count >= 0 && open;
                    count = ends.input().read(buffer)) {
                byte[] bytes = Arrays.copyOf(buffer, count);
                eventLoop().submit(() -> deliver(bytes)).awaitUninterruptibly();
            }
        } catch (IOException | RejectedExecutionException ended) {
            // Treated as the end of the stream, whose reason is looked up next.
        }
        String reason = ends.reason();
        onLoop(() -> {
            if (open && !reason.isEmpty()) {
                pipeline().fireExceptionCaught(Failure.FAILED.because(reason));
            }
            unsafe().close(voidPromise());
        });
    }

    private void deliver(byte[] bytes) {
        if (open) {
            pipeline().fireChannelRead(Unpooled.wrappedBuffer(bytes)).fireChannelReadComplete();
        }
    }

    @Override
    protected void doWrite(ChannelOutboundBuffer waiting) {
        if (writing || !(waiting.current() instanceof ByteBuf next)) {
            return;
        }
        writing = true;
        byte[] bytes = ByteBufUtil.getBytes(next);
        writer.execute(() -> {
            try {
                ends.output().write(bytes);
                ends.output().flush();
                onLoop(() -> written(waiting));
            } catch (IOException ended) {
                // The reading thread also sees the streams end, and reports the reason.
            }
        });
    }

    private void written(ChannelOutboundBuffer waiting) {
        if (open) {
            waiting.remove();
            writing = false;
            doWrite(waiting);
        }
    }

    private void onLoop(Runnable task) {
        try {
            eventLoop().execute(task);
        } catch (RejectedExecutionException stopped) {
            doClose();
        }
    }

    @Override
    protected void doClose() {
        open = false;
        writer.shutdown();
        inBackground(ends::release);
    }

    @Override
    protected void doDisconnect() {
        doClose();
    }

    @Override
    protected void doBind(SocketAddress local) {
        throw new UnsupportedOperationException();
    }

    @Override
    protected AbstractUnsafe newUnsafe() {
        return new AbstractUnsafe() {
            @Override
            public void connect(SocketAddress remote, SocketAddress local, ChannelPromise promise) {
                promise.setFailure(new UnsupportedOperationException());
            }
        };
    }

    @Override
    protected boolean isCompatible(EventLoop loop) {
        return true;
    }

    @Override
    protected SocketAddress localAddress0() {
        return address;
    }

    @Override
    protected SocketAddress remoteAddress0() {
        return address;
    }

    @Override
    public ChannelConfig config() {
        return config;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public boolean isActive() {
        return open;
    }

    @Override
    public ChannelMetadata metadata() {
        return METADATA;
    }
}
