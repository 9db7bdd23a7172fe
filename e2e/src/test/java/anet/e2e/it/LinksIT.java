package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.crypto.ClusterSecret;
import anet.crypto.Invite;
import anet.ctl.testing.RunningCommand;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.e2e.support.LossyRelay;
import anet.e2e.support.Manual;
import anet.e2e.support.Sshd;
import anet.packet.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Nodes that are linked through other people's programs. */
class LinksIT extends InSandbox {
    private static final String ADD = "config add //HandshakeProtocol ";

    /** Nodes of one cluster that neither listen nor discover. */
    private void members(String... homes) {
        for (String home : homes) {
            sh.ok("mkdir -p " + home + "/clusters; [ ! -e a/node.key ] || cp a/clusters/main.secret " + home
                    + "/clusters");
            sh.home(home).dialsOnly().start();
        }
    }

    private void connect(String home, String framing, String transport) {
        sh.home(home)
                .ok(ADD + "'<Connection><PacketProtocol module=" + framing + "/><ConnectionProtocol module=" + transport
                        + "/></Connection>'");
    }

    private void listen(String home, String framing, String transport, String address) {
        connect(home, '"' + framing + '"', '"' + transport + "\" args=\"--listen\" peerID=\"" + address + '"');
    }

    private void recordAndChannelCross(String from, String to, int bytes) throws IOException {
        sh.ok("head -c " + bytes + " /dev/urandom >value");
        sh.home(from).ok("static put k --file ./value");
        sh.home(to).ok("static get k --wait 100s -o ./copy");
        sh.ok("cmp copy value");
        String address = sh.home(to).ok("key new in").strip();
        RunningCommand listener = sh.home(to).channelListener("twdt listen --key in --hops 0 --recv-only");
        byte[] value = Files.readAllBytes(sh.folder.resolve("value"));
        sh.home(from).run("twdt open --hops 0 " + address, value).ok();
        assertThat(listener.bytes()).isEqualTo(value);
    }

    @Test
    void aRecordAndAChannelCrossNginxSshASerialLineAndASocket() throws IOException {
        Manual.Commands manual = Manual.commands("docs/reference/links.md", 4);
        sh.need("/usr/sbin/nginx", "ssh", "/usr/sbin/sshd", "socat", "openssl");
        members("a", "b", "c", "d", "e");
        int backend = sh.freePort();
        int front = sh.freePort();
        listen("a", "websocket", "tcp", "127.0.0.1:" + backend);
        sh.ok("""
                openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout web.key -out web.pem -subj /CN=localhost -addext subjectAltName=DNS:localhost 2>/dev/null
                cat >nginx.conf <<'END'
                daemon off; master_process off; pid nginx.pid; events {}
                http {
                  access_log off; client_body_temp_path t1; proxy_temp_path t2; fastcgi_temp_path t3; uwsgi_temp_path t4; scgi_temp_path t5;
                  server {
                    listen 127.0.0.1:%d ssl; ssl_certificate web.pem; ssl_certificate_key web.key;
                    location /mesh { proxy_pass http://127.0.0.1:%d; proxy_http_version 1.1; proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade; }
                  }
                }
                END
                """.formatted(front, backend));
        sh.start("exec /usr/sbin/nginx -e stderr -p \"$PWD\" -c \"$PWD/nginx.conf\"");
        connect(
                "b",
                "\"websocket\" args=\"--tls --ca ../web.pem --path /mesh\"",
                "\"tcp\" peerID=\"localhost:" + front + '"');

        int behindJump = sh.freePort();
        listen("b", "fragment", "tcp", "127.0.0.1:" + behindJump);
        sh.ok("ANET_HOME=c "
                + manual.get(
                        2,
                        "ssh -o BatchMode=yes",
                        Sshd.start(sh),
                        "node.example:7461",
                        "127.0.0.1:" + behindJump,
                        "jump.example",
                        "127.0.0.1"));

        sh.start("exec socat PTY,rawer,link=tty0,ignoreeof PTY,rawer,link=tty1,ignoreeof");
        sh.ok("until [ -e tty0 ] && [ -e tty1 ]; do sleep 0.1; done");
        listen("c", "fragment", "exec", "socat - ../tty0,rawer");
        sh.run("ANET_HOME=d " + manual.get(3, "/dev/ttyUSB0", "../tty1"));

        listen("d", "fragment", "unix", "link.sock");
        sh.home("e").ok("peers add " + sh.home("d").invite());
        recordAndChannelCross("a", "e", 2_000_000);
        assertThat(sh.home("b").ok("peers --wide") + sh.home("d").ok("peers --wide"))
                .contains("tcp,websocket", "exec,fragment", "unix,fragment", "SUBNET", "QUEUE");
    }

    @Test
    @Tag("long")
    void quicDeliversEverythingOverABadNetwork() throws IOException {
        Manual.Commands manual = Manual.commands("docs/reference/links.md", 4);
        members("a", "b");
        int port = sh.freePort();
        sh.ok("ANET_HOME=a " + manual.get(0, "0.0.0.0:7461", "127.0.0.1:" + port));
        try (LossyRelay relay = new LossyRelay(port)) {
            sh.run("ANET_HOME=b " + manual.get(1, "node.example:7461", "127.0.0.1:" + relay.port()));
            sh.awaitLinks("b", 1);
            sh.awaitLinks("a", 1);
            List<Long> link = sh.home("a").incomingLinks();
            RunningCommand listener = sh.home("a").listening(7, "query listen -s 7 --count 5000");
            String numbers = sh.ok("seq 5000");
            sh.home("b").run("query send -s 7 --lines", numbers).ok();
            assertThat(listener.finish().ok()).isEqualTo(numbers);
            recordAndChannelCross("a", "b", 2_000_000);
            assertThat(List.of(relay.dropped, relay.repeated, relay.reordered)).allMatch(count -> count.get() > 100);
            assertThat(sh.home("a").incomingLinks()).isEqualTo(link).hasSize(1);
        }
    }

    @Test
    void tcpGoesThroughASocksProxy() {
        sh.need("ssh", "/usr/sbin/sshd");
        members("a", "b");
        int port = sh.freePort();
        int socks = sh.freePort();
        listen("a", "fragment", "tcp", "127.0.0.1:" + port);
        connect(
                "b",
                "\"fragment\"",
                "\"tcp\" args=\"--socks 127.0.0.1:" + socks + "\" peerID=\"localhost:" + port + '"');
        sh.eventually(() -> assertThat(sh.home("b").ok("peers")).contains("refused"));
        sh.start("exec " + Sshd.start(sh) + " -ND 127.0.0.1:" + socks + " 127.0.0.1");
        assertThat(sh.home("a").ok("static put k --value v") + sh.home("b").ok("static get k --wait 1m"))
                .isEqualTo("v");
    }

    @Test
    void theHandshakesProxyCarriesDiscoveredPeersAndAnInviteCarriesAUrl() {
        sh.need("ssh", "/usr/sbin/sshd");
        int socks = sh.freePort();
        int port = sh.freePort();
        sh.home("a").dialsOnly().withDiscovery().start();
        // A plain loopback address would not be taken from a peer behind a proxy. This spelling of it is left to the
        // proxy to
        // resolve.
        connect(
                "a",
                "\"websocket\" args=\"--url ws://2130706433:" + port + "/mesh\"",
                "\"tcp\" args=\"--listen\" peerID=\"127.0.0.1:" + port + '"');
        sh.home("b").withDiscovery().start(sh.home("a").invite());
        assertThat(sh.home("b").states()).containsExactly("open");
        assertThat(sh.read("b/anet.xml")).contains("--url=ws://2130706433:" + port + "/mesh");
        Job proxy = sh.start("exec " + Sshd.start(sh) + " -ND 127.0.0.1:" + socks + " 127.0.0.1");
        sh.ok("anetd --home c --no-listen --detach --socks 127.0.0.1:" + socks + sh.joining("b"));
        sh.home("c").awaitLinks(2);
        assertThat(sh.home("c").ok("peers --json")).contains("ws://2130706433:" + port + "/mesh");
        proxy.kill();
        sh.home("c").awaitLinks(0);
    }

    @Test
    void anInviteCannotRunAProgram() {
        String invite = new Invite(
                        ClusterSecret.generate(new SecureRandom()), List.of(Address.parse("exec://touch ../ran")))
                .reveal();
        sh.run("anetd --home a --no-listen --detach --join " + invite).fails(6, "would run a program");
        members("a");
        sh.home("a").run("peers add " + invite).fails(6, "would run a program");
        sh.home("a").run("cluster add x --join " + invite).fails(6, "would run a program");
        assertThat(sh.folder.resolve("ran")).doesNotExist();
    }
}
