package anet.ctl.node;

import anet.base.AnetException;
import anet.base.Json;
import anet.base.SafeText;
import anet.cli.Columns;
import anet.cli.Program;
import anet.cli.Stdout;
import anet.config.ShellWords;
import anet.ctl.command.ClientAction;
import anet.sdk.AnetClient;
import anet.sdk.Member;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl peers}: lists the node's links, or prints the mesh for Graphviz. Subcommands add and remove links. */
@CommandLine.Command(
        name = "peers",
        description = "List, add or remove the node's links.",
        subcommands = {PeersCommand.Add.class, PeersCommand.Remove.class},
        footer = {"%nExample:", "  anetctl peers --dot | dot -Tsvg > mesh.svg"})
public final class PeersCommand extends ClientAction {
    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Option(names = "--dot", description = "The mesh as this node knows it, for Graphviz.")
    private boolean dot;

    @Option(names = "--wide", description = "Every column, also those that do not fit in 80.")
    private boolean wide;

    @Override
    protected void check() throws AnetException {
        exclusive("--json, --dot and --wide", json, dot, wide);
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        Json status = Json.parse(client.status());
        List<Json> connections = status.list("connections", Json.class);
        Stdout out = program.stdout();
        if (dot) {
            graph(status.text("node"), connections, Mesh.of(client), out);
        } else if (json) {
            for (Json connection : connections) {
                out.line(connection.toString());
            }
        } else if (!connections.isEmpty()) {
            StatusText.peers(connections, program.terminal(), wide).print(out);
            Columns reasons = new Columns();
            connections.stream()
                    .filter(link -> !link.text("reason").isEmpty())
                    .forEach(link -> reasons.row("", SafeText.line(link.text("address") + ": " + link.text("reason"))));
            reasons.printWrapped(program);
        } else if (program.terminal().isOutput()) {
            program.warn("no peers yet; 'anetctl invite' prints what another node needs to join");
        }
        return 0;
    }

    private static void graph(String self, List<Json> connections, Mesh mesh, Stdout out) throws IOException {
        out.line("graph anet {");
        out.line("  " + quote(self) + " [style=bold];");
        for (Json connection : connections) {
            String peer = connection.text(connection.text("peer").isEmpty() ? "address" : "peer");
            out.line("  " + quote(self) + " -- " + quote(peer) + " [label=" + quote(connection.text("cluster"))
                    + (StatusText.isOpen(connection) ? "" : ", style=dashed") + "];");
        }
        for (Member member : mesh.members()) {
            if (member.state() == Member.State.ALIVE && !member.name().isEmpty()) {
                out.line("  " + quote(member.node().hex()) + " [label=" + quote(member.label()) + "];");
            }
        }
        for (Json link : mesh.links()) {
            out.line("  " + quote(link.text("from")) + " -- " + quote(link.text("to")) + " [label="
                    + quote(link.text("cluster")) + "];");
        }
        out.line("}");
    }

    private static String quote(String text) {
        return '"' + SafeText.line(text).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    @CommandLine.Command(
            name = "add",
            description =
                    "Link to a node, now and after restarts. Exits 6 if it belongs to another cluster; one that is away is tried again and again.",
            footer = {"%nExample:", "  anetctl peers add 192.0.2.7:7461"})
    static final class Add extends ClientAction {
        @Parameters(
                paramLabel = "INVITE|ADDRESS",
                description = "An invite, HOST:PORT, PROTOCOL://ADDRESS, or - to read one from stdin.")
        private String peer = "";

        @Option(names = "--cluster", paramLabel = "NAME", description = "The cluster (the first).")
        private String cluster = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            String given = peer.equals("-")
                    ? String.join("", program.readText(Path.of("-")).entries())
                    : peer;
            client.addPeer(cluster, given).forEach(program::warn);
            return 0;
        }
    }

    @CommandLine.Command(
            name = "remove",
            description = "End a link, and keep it from coming back until 'peers add' on either node.",
            footer = {"%nExample:", "  anetctl peers remove 3fa85f64"})
    static final class Remove extends ClientAction {
        @Parameters(paramLabel = "PEER", description = "A name, a node id, its start, or an address.")
        private String peer = "";

        @Override
        protected int run(Program program, AnetClient client) throws IOException {
            client.removePeer(peer).forEach(program::warn);
            program.warn("the node stays a member, and can link to others; 'anetctl cluster rotate --without "
                    + (peer.matches("[^:/]+") ? ShellWords.quote(peer) : "NODE") + "' expels it");
            return 0;
        }
    }
}
