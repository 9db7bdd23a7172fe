package anet.gateway;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Initializer;
import anet.base.PrivateFiles;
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
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Serves the client protocol on a Unix socket that only the node's owner can open. */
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
    private Path socket;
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
        socket = socketName == null
                ? given.home().socket()
                : given.home().folder().resolve(socketName);
        channels = new DefaultChannelGroup(given.eventLoop());
        if (Files.exists(socket, NOFOLLOW_LINKS)
                && !Files.readAttributes(socket, BasicFileAttributes.class, NOFOLLOW_LINKS)
                        .isOther()) {
            throw Failure.FAILED.because("cannot listen on " + socket + ": a file of that name exists");
        }
        // Bound in a private folder and then moved, so that it is never open to others; and a stale one is replaced.
        Path draft = Files.createTempDirectory(PrivateFiles.parent(socket), ".socket")
                .resolve("new");
        try {
            channels.add(Sockets.listenUnix(given.eventLoop(), draft, new ChannelInitializer<>() {
                @Override
                protected void initChannel(Channel channel) {
                    accept(channel);
                }
            }));
            Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rw-------"));
            Files.move(draft, socket, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            channels.close();
            throw AnetException.of(e).about("cannot listen on " + socket);
        } finally {
            Files.deleteIfExists(draft);
            Files.delete(PrivateFiles.parent(draft));
        }
    }

    private void accept(Channel channel) {
        // The group holds the listening channel too.
        if (channels.size() > maxClients) {
            Reply refusal = new Reply.Failed(Failure.REFUSED.because(
                    "the daemon has its limit of " + maxClients + " clients", "raise --max-clients in anet.xml"));
            channel.writeAndFlush(Unpooled.wrappedBuffer(Frame.encode(0, refusal)))
                    .addListener(ChannelFutureListener.CLOSE);
            return;
        }
        channels.add(channel);
        channel.pipeline().addLast(new LocalClient(context, channel, allowSave));
    }

    @Override
    public void stop() {
        // Two turns later, so that the client whose change replaces this instance still gets its answer.
        context.eventLoop().execute(() -> context.eventLoop().execute(channels::close));
        try {
            Files.deleteIfExists(socket);
        } catch (IOException e) {
            context.log().warn("cannot remove {}", AnetException.describe(e));
        }
    }
}
