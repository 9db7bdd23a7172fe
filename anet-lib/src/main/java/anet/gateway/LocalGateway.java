package anet.gateway;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.command.Frame;
import anet.command.Reply;
import anet.io.Sockets;
import anet.module.ClientConnection;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code local} gateway module, which serves anetctl and the SDK on a Unix socket that only the node's owner can
 * open. With {@code ANET_SOCKET_GROUP=1} in the environment, the socket's group can too, with fewer rights.
 */
public final class LocalGateway implements ClientConnection {
    @Option(
            names = "--socket",
            paramLabel = "FILE",
            description = "The socket, relative to the home (anetd.sock). anetctl finds only the default one.")
    private @Nullable Path socketName;

    @Option(names = "--allow-save", description = "Let clients write their changes to anet.xml.")
    private boolean allowSave;

    @Option(
            names = "--max-clients",
            paramLabel = "N",
            description = "The most clients at once (1024). Each may hold a few MiB of queues.")
    private int maxClients = 1024;

    private Context context;
    private Closeable listener;
    private ChannelGroup channels;

    @Override
    public String name() {
        return "local";
    }

    @Override
    public String summary() {
        return "Serves anetctl and the SDK on a Unix socket in the home.";
    }

    @Initializer
    @Override
    public void start(Context given) throws IOException {
        context = given;
        Path socket = socketName == null
                ? given.home().socket()
                : given.home().folder().resolve(socketName);
        channels = new DefaultChannelGroup(given.eventLoop());
        boolean forGroup = Sockets.isSharedWithGroup();
        int ownerId = forGroup ? (int) Files.getAttribute(Path.of("/proc/self"), "unix:uid") : 0;
        listener = Sockets.listenPrivately(given.eventLoop(), socket, forGroup, new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) throws IOException {
                accept(
                        channel,
                        !forGroup || Sockets.peerUser(channel).stream().allMatch(user -> user == 0 || user == ownerId));
            }
        });
    }

    private void accept(Channel channel, boolean isOwner) {
        if (channels.size() >= maxClients) {
            Reply refusal = new Reply.Failed(Failure.REFUSED.because(
                    "the daemon has its limit of " + maxClients + " clients", "raise --max-clients in anet.xml"));
            channel.writeAndFlush(Unpooled.wrappedBuffer(Frame.encode(0, refusal)))
                    .addListener(ChannelFutureListener.CLOSE);
            return;
        }
        channels.add(channel);
        channel.pipeline().addLast(new LocalClient(context, channel, new Trust(allowSave && isOwner, isOwner)));
    }

    @Override
    public void stop() {
        // Close two turns of the event loop later, so that the client whose change replaces this instance still gets
        // its reply.
        context.eventLoop().execute(() -> context.eventLoop().execute(channels::close));
        try {
            listener.close();
        } catch (IOException e) {
            context.log().warn("cannot remove {}", AnetException.describe(e));
        }
    }
}
