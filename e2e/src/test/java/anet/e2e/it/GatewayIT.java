package anet.e2e.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.ctl.testing.Result;
import anet.ctl.testing.TestMesh;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.e2e.support.Manual;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class GatewayIT extends InSandbox {
    private int port;
    private String curl;

    private void serve(String args) {
        sh.need("curl");
        port = sh.freePort();
        sh.embedded.node(".anet");
        sh.home(".anet")
                .ok("config add /ANet '<ClientConnection module=\"http\" args=\"--listen 127.0.0.1:" + port + " " + args
                        + "\"/>'");
        curl = "curl -sS --noproxy '*' -H 'Authorization: Bearer " + token() + "' -w '%{http_code}' http://127.0.0.1:"
                + port;
    }

    private String token() {
        return sh.read(".anet/http.token").strip();
    }

    private void refuses(String request, int status, String reason) throws IOException {
        String answer = sh.ok(curl + request);
        assertThat(answer).endsWith("}\n" + status);
        assertThat(Json.parse(answer.substring(0, answer.length() - 3)).text("error"))
                .contains(reason);
    }

    @Test
    void curlDoesEachJobAsTheManualShows() throws IOException {
        sh.need("curl", "promtool");
        sh.embedded.node(".anet");
        List<String> blocks = Manual.shellBlocks("docs/reference/http.md");
        String script = String.join("", blocks).replace("8461", Integer.toString(sh.freePort()));
        sh.ok("head -c 3000000 /dev/urandom >backup.tar; seq 100000 >request");
        String address = sh.home(".anet").ok("key new echo").strip();
        sh.channelListener(".anet", "anetctl twdt listen --key echo --hops 0 --allow-anyone --exec cat");
        Result result = sh.run("export no_proxy='*' address=" + address + "\n" + script);
        assertThat(result.code()).as(result.err()).isZero();
        assertThat(result.out())
                .contains(
                        "{\"status\":\"ok\"}",
                        "\"uptimeMillis\"",
                        "\"text\":\"deploy\"",
                        "nightly/backup.tar",
                        "\"exitCode\":0,\"text\":\"pong\"",
                        "\"state\":\"alive\"",
                        "\"state\":\"has\"",
                        "304",
                        "32\n");
        sh.ok("cmp backup.tar copy.tar; cmp <(head -c 1024 backup.tar) start; cmp request response");
        sh.home(".anet").run("static get nightly/backup.tar").fails(3, "nightly/backup.tar");
    }

    @Test
    void aShortChainIsToldInAHeader() {
        serve("");
        sh.home("c").start(sh.home("b").start(sh.home(".anet").invite()).invite());
        sh.eventually(() -> assertThat(sh.ok(curl + "/v1/queries?anonymous=true -i -d x"))
                .contains("Anet-Warning: the mesh is small: the chain has 1 relay"));
    }

    @Test
    void refusesWithAReason() throws IOException {
        serve("--services 1-9 --max-body 1M");
        assertThat(sh.ok(curl.replace(token(), "wrong") + "/healthz"))
                .contains("the bearer token is wrong")
                .endsWith("401");
        refuses("/v1/config?xpath=//Cluster -X DELETE", 403, "'config-write'");
        refuses("/v1/records/k?sign=me -X PUT -d v", 403, "'keys'");
        refuses("'/v1/channels/listen?key=me' -d v", 403, "'keys'");
        refuses("/v1/records/k?service=10", 403, "service 10");
        refuses("/v1/records/k?servce=2", 400, "servce");
        refuses("/v1/records/%ff", 400, "UTF-8");
        refuses("/v1/records/k", 404, "k");
        refuses("/v1/status -X PUT", 405, "GET");
        refuses("/v1/channels/open", 426, "WebSocket");
        sh.ok("head -c 1048577 /dev/zero >large");
        refuses("/v1/records/k -T - <large", 413, "limit");
        refuses("/v1/queries --data-binary @large", 413, "limit");
        assertThat(raw("PUT /v1/records/k HTTP/1.1\r\nAuthorization: Bearer " + token()
                        + "\r\nContent-Length: 9999999999\r\n\r\n"))
                .startsWith("HTTP/1.1 413");
        assertThat(raw("nonsense\r\n\r\n")).contains(" 400 ");
        sh.home(".anet").run("static get k").fails(3, "k");
        sh.home(".anet")
                .run("config set '//ClientConnection[2]/@args' '--listen 0.0.0.0:1'")
                .fails(2, "--tls-cert");

        sh.ok(curl + "/v1/records/caf%C3%A9+1.html -X PUT -H 'Content-Type: text/html' -d '<script>'");
        assertThat(sh.ok(curl + "/v1/records/café+1.html -i -r -3").toLowerCase(Locale.ROOT))
                .contains("application/octet-stream", "nosniff", "attachment", "bytes 5-7/8")
                .endsWith("pt>206");
        refuses("/v1/records/café+1.html -r 8-", 416, "8 bytes");

        sh.ok("mkdir -p pages/css; printf style >pages/css/main.css");
        sh.home(".anet").ok("static publish ./pages my/site");
        assertThat(sh.ok(curl + "/v1/records/my/site/css/main.css")).startsWith("style");
        refuses("/v1/records/my/site/css/other.css", 404, "'my/site/css/other.css'");
        sh.home(".anet").ok("static put my/site/css/main.css --value whole");
        assertThat(sh.ok(curl + "/v1/records/my/site/css/main.css")).startsWith("whole");
    }

    private String raw(String request) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout((int) TestMesh.TIMEOUT.toMillis());
            socket.getOutputStream().write(request.getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void mayChangeTheConfigurationButNeverRunAProgram() throws IOException {
        serve("--allow config-write");
        String add =
                "/v1/config?xpath=//HandshakeProtocol -d '<Connection><ConnectionProtocol module=\"%s\" peerID=\"nothing\"/></Connection>'";
        refuses(add.formatted("exec"), 403, "runs a program");
        assertThat(sh.ok(curl + add.formatted("unix"))).isEqualTo("204");
        refuses(
                "'/v1/config?xpath=//Connection%5B2%5D/ConnectionProtocol/@module' -X PUT -d exec",
                403, "runs a program");
        refuses("'/v1/config?xpath=//Connection%5B2%5D&save=1' -X DELETE", 403, "'save'");
        refuses("/v1/status", 403, "'status'");
        // A process that another test is starting in this JVM holds the old socket for a moment.
        sh.eventually(() -> sh.home(".anet")
                .ok("config set '//ClientConnection[2]/@args' '--listen 127.0.0.1:" + port
                        + " --allow config-write,save'"));
        refuses(
                "'/v1/config?xpath=//ClientConnection%5B2%5D/@args' -X PUT -d '--socket s --allow keys'",
                403, "<ClientConnection>");
    }

    @Test
    void idleAndSurplusConnectionsGo() throws IOException {
        serve("--idle 3s --max-clients 1");
        assertThat(raw("GET /healthz HTTP/1.1\r\nHalf: a hea")).isEmpty();
        assertThat(raw("PUT /v1/records/k HTTP/1.1\r\nAuthorization: Bearer " + token()
                        + "\r\nContent-Length: 10\r\n\r\nhalf"))
                .isEmpty();
        sh.home(".anet").run("static get k").fails(3, "k");
        Job listener = sh.listening(".anet", 7, curl + "/v1/queries?service=7 -N");
        refuses("/healthz", 503, "limit of connections");
        listener.kill();
        sh.eventually(() -> assertThat(sh.ok(curl + "/healthz")).endsWith("200"));
    }

    @Test
    void servesOnAUnixSocketAndWithTls() {
        sh.need("curl", "openssl");
        sh.embedded.node(".anet");
        assertThat(sh.ok("""
                openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout .anet/web.key -out web.pem -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1 2>/dev/null
                sed 's/$/\\r/' web.pem | iconv -t UTF-16 >.anet/web.pem
                printf '\\xef\\xbb\\xbf0123456789abcdef \\r\\n' >.anet/own.token
                anetctl config add /ANet '<ClientConnection module="http" args="--socket http.sock"/>'
                anetctl config add /ANet '<ClientConnection module="http" args="--listen 127.0.0.1:%1$d --tls-cert web.pem --tls-key web.key --token-file own.token"/>'
                curl -fsS --noproxy '*' --unix-socket .anet/http.sock http://node/healthz http://node/healthz; stat -c %%a .anet/http.sock
                curl -fsS --noproxy '*' --cacert web.pem --oauth2-bearer 0123456789abcdef https://127.0.0.1:%1$d/healthz
                """.formatted(sh.freePort())))
                .isEqualTo("OK\nOK\n600\nOK\n".replace("OK", "{\"status\":\"ok\"}"));
    }

    /** Collects what a WebSocket gets, and ends its own direction after the other. */
    private static final class Collector implements WebSocket.Listener {
        final CompletableFuture<String> address = new CompletableFuture<>();
        final CompletableFuture<Integer> closed = new CompletableFuture<>();
        final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        @Override
        public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
            address.complete(text.toString());
            socket.request(1);
            return null;
        }

        @Override
        public CompletionStage<?> onBinary(WebSocket socket, ByteBuffer data, boolean last) {
            byte[] piece = new byte[data.remaining()];
            data.get(piece);
            bytes.writeBytes(piece);
            socket.request(1);
            return null;
        }

        @Override
        public CompletionStage<?> onClose(WebSocket socket, int status, String reason) {
            closed.complete(status);
            return null;
        }
    }

    private WebSocket webSocket(String route, Collector collector) {
        return HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .header("Authorization", "Bearer " + token())
                .buildAsync(URI.create("ws://127.0.0.1:" + port + "/v1/channels/" + route), collector)
                .join();
    }

    @Test
    @Timeout(120)
    void twoWebSocketsAreTheEndsOfAChannel() throws Exception {
        serve("");
        byte[] value = new byte[10_000_000];
        new Random(1).nextBytes(value);
        Collector heard = new Collector();
        Collector answered = new Collector();
        WebSocket listener = webSocket("listen?hops=0", heard);
        WebSocket opener = webSocket("open?hops=0&address=" + heard.address.get(), answered);
        for (int start = 0; start <= value.length; start += 1_000_000) {
            opener.sendBinary(ByteBuffer.wrap(value, start, Math.min(1_000_000, value.length - start)), true)
                    .get();
        }
        listener.sendText("thanks", true)
                .get()
                .sendBinary(ByteBuffer.allocate(0), true)
                .get();
        assertThat(List.of(heard.closed.get(), answered.closed.get())).containsOnly(1000);
        assertThat(heard.bytes.toByteArray()).isEqualTo(value);
        assertThat(answered.bytes.toString(UTF_8)).isEqualTo("thanks");

        Collector left = new Collector();
        webSocket("listen?hops=0", left);
        webSocket("open?hops=0&address=" + left.address.get(), new Collector()).abort();
        assertThat(left.closed.get()).isEqualTo(1011);
    }
}
