package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.ctl.testing.RunningCommand;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Manual;
import anet.e2e.support.PlugIn;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlugInIT extends InSandbox {
    private static final String FAULTY = """
            mkdir -p faulty/META-INF/services
            echo Faulty | tee faulty/META-INF/services/anet.module.{CoreModule,ClusterGroup} >/dev/null
            cat >Faulty.java <<'END'
            import anet.module.*;
            public class Faulty implements CoreModule, ClusterGroup {
                public String name() { return "faulty"; }
                public String summary() { return "Throws."; }
                public void start(Context context) {}
                public void start(ModuleContext context, java.util.List<String> clusters) { throw new AssertionError("no start"); }
                public boolean command(Request request) { throw new AssertionError("a bug"); }
                public boolean packet(Connection from, anet.packet.Aep packet) { return false; }
                public void opened(Connection connection) { throw new IllegalStateException(); }
                public boolean reaches(String cluster, int service) { return true; }
                public boolean crosses(String from, String to, int service) { return true; }
            }
            END
            """ + PlugIn.build("faulty", "Faulty.java", "faulty");

    @Test
    void theExampleAddsACommandAFilterAndAFormat() throws IOException {
        Manual.Commands manual = Manual.commands("docs/guides/write-a-module.md", 5);
        sh.ok(
                "ln -s \"$CHECKOUT/example-plugin\" .; ln -s \"$ANET_PREFIX\" .local; PATH=$(dirname \"$(readlink .local/lib/anet/java)\"):$PATH; "
                        + String.join("; ", manual.all().subList(0, 3)) + "; rm example-plugin .local");
        sh.node(".anet", "--no-discovery");
        sh.embedded.node("b", sh.home(".anet").invite());
        sh.awaitLinks(".anet", 1);
        List<Long> links = sh.home(".anet").incomingLinks();
        long link = sh.status("b").list("connections", Json.class).get(0).requiredNumber("bytesIn");
        sh.home(".anet").run("call shout").fails(3, "takes the command 'shout'");
        sh.ok(manual.get(3));
        RunningCommand listener = sh.home("b").listening(7, "query listen -s 7 --count 1");
        assertThat(sh.ok(manual.get(4))).isEqualTo("{\"shouts\":1}\n");
        assertThat(listener.finish().ok()).isEqualTo("HELLO\n");
        assertThat(sh.home(".anet").incomingLinks()).isEqualTo(links).hasSize(1);
        assertThat(sh.status("b").list("connections", Json.class).get(0).requiredNumber("bytesIn"))
                .isGreaterThan(link);
        sh.home(".anet").run("call shout").fails(2, "needs a \"text\"");
        sh.home(".anet").run("call shout '{\"text\": 1} x'").fails(2, "not one JSON object");
        assertThat(sh.home(".anet").ok("static put k --value hi -t flip\nstatic get k"))
                .isEqualTo("hi");

        sh.home(".anet").ok("config add //Cluster '<ClusterFilter module=\"ascii\"/>'");
        sh.home(".anet").run("query send café").fails(6, "it is not ASCII");
        sh.eventually(() ->
                assertThat(sh.home("b").ok("peers")).contains("cannot follow the security requirement charset ascii"));
    }

    @Test
    void aPlugInThatThrowsCostsOnlyItsOwnWork() {
        sh.ok(FAULTY);
        sh.node(".anet", "--no-discovery");
        sh.embedded.node("b", sh.home(".anet").invite());
        sh.home(".anet").ok("config add //CoreModules '<CoreModule module=\"faulty\"/>'");
        sh.home(".anet").run("call anything").fails(1, "module 'faulty' failed: a bug");
        sh.home(".anet").run("config set //ClusterGroup/@module faulty --save").fails(1, "failed to start: no start");
        assertThat(sh.read(".anet/anet.xml")).doesNotContain("faulty");
        assertThat(sh.home(".anet").ok("static put k --value hi") + sh.home("b").ok("static get k --wait 1m"))
                .isEqualTo("hi");
        assertThat(sh.status(".anet").requiredNumber("moduleErrors")).isEqualTo(2);
        assertThat(sh.ok("anetd stop; cat .anet/anetd.log; rm .anet/anetd.log")).contains("module 'faulty' failed");
    }
}
