package anet.node.home;

import anet.crypto.Invite;
import anet.packet.HostPort;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The command-line options of {@code anetd} that are written into a home's configuration. They concern its first
 * cluster; null leaves a setting as it is.
 *
 * @param listen the address to listen on; port 0 picks a free port, which is then kept
 * @param name the node's name; empty removes it
 * @param lock whether to lock the cluster, which must be new or locked already
 * @param socks the proxy for all dials; empty removes it
 */
public record StartOptions(
        @Nullable HostPort listen,
        boolean noListen,
        List<HostPort> advertise,
        List<Invite> invites,
        @Nullable Boolean discovery,
        @Nullable String name,
        boolean lock,
        @Nullable String socks) {}
