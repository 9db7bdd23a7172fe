package anet.ctl.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.base.Json;
import anet.ctl.testing.InMesh;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

/** {@code anetctl config}. */
class ConfigCommandsTest extends InMesh {

    private static final String MAX = "'/ANet/Cluster[@name=\"main\"]/HandshakeProtocol/@maxConnections'";

    @Test
    void changesTakeEffectAtOnceAndLeaveLinksAndChannelsAlone() {
        TestNode a = mesh.node("a");
        TestNode b = mesh.node("b", a.invite());
        a.awaitLinks(1);
        List<Long> links = a.incomingLinks();
        String address = a.ok("key new in").strip();
        RunningCommand listener = a.channelListener("twdt listen --key in --hops 0 --recv-only");
        String id = b.ok("twdt open --hops 0 --detach " + address).strip();
        String saved = mesh.read("a/anet.xml");
        a.ok("config set " + MAX + " 9");
        a.ok("""
                config set '//CoreModule[@module="static"]/@args' --quota=100K
                config set '//CoreModule[@module="twdt"]/@args' '--exit 127.0.0.1:9'
                config set //BandwidthManager/@args '--upload 1M'
                config add //Cluster '<ClusterFilter module="rules" args="--services 1-9"/>'
                cluster add extra
                config remove '//ClusterGroup[@name="extra"]' --save
                config remove '//Cluster[@name="extra"]' --save
                """);
        assertThat(a.ok("config get " + MAX)).isEqualTo("9\n");
        mesh.shell("head -c 200000 /dev/urandom >big");
        a.run("static put big --file ./big").fails(6, "quota");
        a.run("query send -s 10 hi").fails(6, "--services 1-9");
        assertThat(b.channels()).singleElement().matches(channel -> channel.requiredNumber("restorations") == 0);
        b.run("twdt write --eof " + id, "whole\n").ok();
        b.ok("twdt read " + id);
        b.ok("twdt close " + id);
        assertThat(listener.finish().ok()).isEqualTo("whole\n");
        assertThat(a.incomingLinks()).isEqualTo(links).hasSize(1);
        assertThat(mesh.read("a/anet.xml")).isEqualTo(saved);

        a.reload();
        assertThat(a.ok("config get " + MAX)).isEqualTo("32\n");
        a.ok("query send -s 10 hi");
        assertThat(a.incomingLinks()).isEqualTo(links).hasSize(1);
    }

    @Test
    void savingKeepsTheFileAsItsOperatorWroteIt() throws IOException {
        assumeTrue(!mesh.shell("command -v xmllint || true").isEmpty(), "xmllint is not installed");
        TestNode a = mesh.home("a").init();
        mesh.shell("""
                sed -e 's#</ClusterGroup>#& <!-- café -->#' -e 's/UTF-8/UTF-16/' -e 's/$/\\r/' a/anet.xml >text
                iconv -f UTF-8 -t UTF-16 text >a/anet.xml
                """);
        TestNode b = mesh.node("b", a.start().invite());
        assertThat(a.ok("config get '//Connection[@status=\"open\"]/ConnectionProtocol/@id'")
                        .strip())
                .isEqualTo(b.id());
        assertThat(b.ok("config get '//Connection[@id]' --json")).contains("\"status\":\"open\"", "\"outBuffer\":");
        a.run("config remove '//Connection[@id]'").fails(6, "made at run time");
        a.ok("config set //HandshakeProtocol/@minConnections 1");
        a.ok("config set " + MAX + " 8 --save");
        a.ok(
                "config add /ANet '<ClusterGroup name=\"two\" module=\"isolate\" id=\"4\"><ClusterRef name=\"main\"/></ClusterGroup>' --save");
        a.ok("config set //ClientConnection/@args '--allow-save --max-clients 9' --save");
        assertThat(mesh.shell("iconv -f UTF-16 -t UTF-8 a/anet.xml"))
                .isEqualTo(
                        mesh.read("text")
                                .replace("maxConnections=\"32\"", "maxConnections=\"8\"")
                                .replace("args=\"--allow-save\"", "args=\"--allow-save --max-clients 9\"")
                                .replace(
                                        "café -->",
                                        "café -->\r\n  <ClusterGroup name=\"two\" module=\"isolate\">\r\n    <ClusterRef name=\"main\"/>\r\n  </ClusterGroup>"));
        Files.writeString(mesh.folder.resolve("live.xml"), a.ok("config get"));
        mesh.shell("xmllint --noout --dtdvalid a/anet.dtd a/anet.xml live.xml");
    }

    @Test
    void aRefusedChangeNamesTheRuleAndChangesNothing() {
        TestNode a = mesh.node("a");
        String before = a.ok("config get") + mesh.read("a/anet.xml");
        a.run("config set " + MAX + " 2 --save").fails(2, "minConnections (4) is above maxConnections (2)");
        a.run("config set //HandshakeProtocol/@maxConections 9").fails(2, "did you mean 'maxConnections'?");
        a.run("config set //CoreModule/@args x").fails(2, "matches 3 elements");
        a.run("config set //Cluster/@id 4").fails(6, "run-time attribute");
        a.run("config set //ClusterGroup/@args '--from mian'").fails(2, "did you mean 'main'?");
        a.run("config remove //Cluster --save").fails(2, "needs a <Cluster>");
        a.run("config add //Cluster '<ClusterFilter module=\"rules\" args=\"--deny ovr=1K\"/>'")
                .fails(2, "did you mean 'over'?");
        a.run(
                        "config add //Cluster '<!DOCTYPE x [<!ENTITY e SYSTEM \"file:///etc/hostname\">]><ClusterFilter module=\"&e;\"/>'")
                .fails(2, "entities are never resolved");
        a.run("config get '//Cluster['").fails(2, "not a valid XPath");
        a.run("config get //Nothing").fails(3, "//Nothing");
        a.run("cluster add two --listen " + a.address()).fails(1, "cannot listen");
        assertThat(a.ok("config get") + mesh.read("a/anet.xml")).isEqualTo(before);
    }

    @Test
    void rightsHideAndProtect() {
        TestNode a = mesh.home("a").init();
        mesh.shell("""
                sed -i -e 's/ args="--allow-save"//' -e 's/module="meter"/& access="w" args="--upload 77K"/' \\
                    -e 's/<Cluster name="main"/& access="no_access"/' -e 's/<CoreModules/& access="r"/' a/anet.xml
                """);
        a.start();
        assertThat(a.ok("config get")).contains("twdt").doesNotContain("77K", "BandwidthManager", "127.0.0.1");
        assertThat(a.ok("config get 'count(/ANet[contains(BandwidthManager/@args, 7) or Cluster])'"))
                .isEqualTo("0\n");
        a.run("config set '//BandwidthManager[contains(@args, 7)]/@args' ''").fails(3, "nothing");
        a.ok("config set //BandwidthManager/@args '--upload 1M'");
        a.run("config set //BandwidthManager/@args '--upload 1'").fails(2, "breaks a rule of <BandwidthManager>");
        a.run("config set //BandwidthManager/@access rw").fails(6, "not widen");
        a.run("config remove '//CoreModule[1]'").fails(6, "may not change <CoreModule>");
        a.run("config set //BandwidthManager/@args '' --save").fails(6, "--allow-save");
        a.run("config set //ClientConnection/@args --allow-save").fails(6, "<ClientConnection>");
        a.run("cluster rotate").fails(6, "may not change <HandshakeProtocol>");
    }

    @Test
    void aSavedListenerWithPortZeroKeepsItsPort() {
        TestNode node = mesh.node("ports");
        node.ok(
                "config add //HandshakeProtocol --save '<Connection><ConnectionProtocol module=\"tcp\" peerID=\"127.0.0.1:0\" args=\"--listen\"/></Connection>'");
        String before = node.status().list("clusters", Json.class).get(0).text("addresses");
        node.stop();
        assertThat(node.start().status().list("clusters", Json.class).get(0).text("addresses"))
                .isEqualTo(before)
                .contains(", ");
    }
}
