package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import org.junit.jupiter.api.Test;

class ConfigIT extends InSandbox {
    private static final String MAX = "'/ANet/Cluster[@name=\"main\"]/HandshakeProtocol/@maxConnections'";

    @Test
    void changesTakeEffectAtOnceAndLeaveLinksAndChannelsAlone() {
        sh.line(".anet", "b");
        String address = sh.ok("anetctl key new in").strip();
        Job listener = sh.channelListener(".anet", "anetctl twdt listen --key in --hops 0 --recv-only");
        String id =
                sh.ok("anetctl --home b twdt open --hops 0 --detach " + address).strip();
        String saved = sh.read(".anet/anet.xml");
        sh.ok("anetctl config set " + MAX + " 9");
        sh.ok("""
                anetctl config set '//CoreModule[@module="static"]/@args' --quota=100K
                anetctl config set '//CoreModule[@module="twdt"]/@args' '--exit 127.0.0.1:9'
                anetctl config set //BandwidthManager/@args '--upload 1M'
                anetctl config add //Cluster '<ClusterFilter module="rules" args="--services 1-9"/>'
                anetctl cluster add extra
                anetctl config remove '//ClusterGroup[@name="extra"]' --save
                anetctl config remove '//Cluster[@name="extra"]' --save
                """);
        assertThat(sh.ok("anetctl config get " + MAX)).isEqualTo("9\n");
        sh.run("head -c 200000 /dev/urandom | anetctl static put big").fails(6, "quota");
        sh.run("anetctl query send -s 10 hi").fails(6, "--services 1-9");
        assertThat(sh.channels("b")).singleElement().matches(channel -> channel.requiredNumber("restorations") == 0);
        sh.ok("echo whole | anetctl --home b twdt write --eof " + id + "; anetctl --home b twdt read " + id
                + "; anetctl --home b twdt close " + id);
        assertThat(listener.finish().ok()).isEqualTo("whole\n");
        assertThat(sh.read("b/anetd.log")).doesNotContain("lost the link");
        assertThat(sh.read(".anet/anet.xml")).isEqualTo(saved);

        sh.ok("kill -HUP $(cat .anet/anetd.pid)");
        sh.eventually(() -> assertThat(sh.ok("anetctl config get " + MAX)).isEqualTo("32\n"));
        sh.ok("anetctl query send -s 10 hi");
        assertThat(sh.read("b/anetd.log")).doesNotContain("lost the link");
    }

    @Test
    void savingKeepsTheFileAsItsOperatorWroteIt() {
        sh.need("xmllint");
        sh.ok("""
                anetd init --listen 127.0.0.1:0
                sed -e 's#</ClusterGroup>#& <!-- café -->#' -e 's/UTF-8/UTF-16/' -e 's/$/\\r/' .anet/anet.xml >text
                iconv -f UTF-8 -t UTF-16 text >.anet/anet.xml
                anetd --detach
                """);
        sh.node("b", sh.joining(".anet"));
        assertThat(sh.ok("anetctl config get '//Connection[@status=\"open\"]/ConnectionProtocol/@id'")
                        .strip())
                .isEqualTo(sh.status("b").text("node"));
        assertThat(sh.ok("anetctl --home b config get '//Connection[@id]' --json"))
                .contains("\"status\":\"open\"", "\"outBuffer\":");
        sh.run("anetctl config remove '//Connection[@id]'").fails(6, "made at run time");
        sh.ok("anetctl config set //HandshakeProtocol/@minConnections 1; anetctl config set " + MAX + " 8 --save");
        sh.ok(
                "anetctl config add /ANet '<ClusterGroup name=\"two\" module=\"isolate\" id=\"4\"><ClusterRef name=\"main\"/></ClusterGroup>' --save");
        sh.ok("anetctl config set //ClientConnection/@args '--allow-save --max-clients 9' --save");
        assertThat(sh.ok("iconv -f UTF-16 -t UTF-8 .anet/anet.xml"))
                .isEqualTo(
                        sh.read("text")
                                .replace("maxConnections=\"32\"", "maxConnections=\"8\"")
                                .replace("args=\"--allow-save\"", "args=\"--allow-save --max-clients 9\"")
                                .replace(
                                        "café -->",
                                        "café -->\r\n  <ClusterGroup name=\"two\" module=\"isolate\">\r\n    <ClusterRef name=\"main\"/>\r\n  </ClusterGroup>"));
        sh.ok(
                "xmllint --noout --dtdvalid .anet/anet.dtd .anet/anet.xml; anetctl config get >live.xml; xmllint --noout --dtdvalid .anet/anet.dtd live.xml");
    }

    @Test
    void aRefusedChangeNamesTheRuleAndChangesNothing() {
        sh.node(".anet", "");
        String before = sh.ok("anetctl config get; cat .anet/anet.xml");
        sh.run("anetctl config set " + MAX + " 2 --save").fails(2, "minConnections (4) is above maxConnections (2)");
        sh.run("anetctl config set //HandshakeProtocol/@maxConections 9").fails(2, "did you mean 'maxConnections'?");
        sh.run("anetctl config set //CoreModule/@args x").fails(2, "matches 3 elements");
        sh.run("anetctl config set //Cluster/@id 4").fails(6, "run-time attribute");
        sh.run("anetctl config set //ClusterGroup/@args '--from mian'").fails(2, "did you mean 'main'?");
        sh.run("anetctl config remove //Cluster --save").fails(2, "needs a <Cluster>");
        sh.run("anetctl config add //Cluster '<ClusterFilter module=\"rules\" args=\"--deny ovr=1K\"/>'")
                .fails(2, "did you mean 'over'?");
        sh.run(
                        "anetctl config add //Cluster '<!DOCTYPE x [<!ENTITY e SYSTEM \"file:///etc/hostname\">]><ClusterFilter module=\"&e;\"/>'")
                .fails(2, "entities are never resolved");
        sh.run("anetctl config get '//Cluster['").fails(2, "not a valid XPath");
        sh.run("anetctl config get //Nothing").fails(3, "//Nothing");
        sh.run("anetctl cluster add two --listen " + sh.address(".anet")).fails(1, "cannot listen");
        assertThat(sh.ok("anetctl config get; cat .anet/anet.xml")).isEqualTo(before);
    }

    @Test
    void rightsHideAndProtect() {
        sh.ok("""
                anetd init --listen 127.0.0.1:0
                sed -i -e 's/ args="--allow-save"//' -e 's/module="meter"/& access="w" args="--upload 77K"/' \\
                    -e 's/<Cluster name="main"/& access="no_access"/' -e 's/<CoreModules/& access="r"/' .anet/anet.xml
                anetd --detach
                """);
        assertThat(sh.ok("anetctl config get")).contains("twdt").doesNotContain("77K", "BandwidthManager", "127.0.0.1");
        assertThat(sh.ok("anetctl config get 'count(/ANet[contains(BandwidthManager/@args, 7) or Cluster])'"))
                .isEqualTo("0\n");
        sh.run("anetctl config set '//BandwidthManager[contains(@args, 7)]/@args' ''")
                .fails(3, "nothing");
        sh.ok("anetctl config set //BandwidthManager/@args '--upload 1M'");
        sh.run("anetctl config set //BandwidthManager/@args '--upload 1'")
                .fails(2, "breaks a rule of <BandwidthManager>");
        sh.run("anetctl config set //BandwidthManager/@access rw").fails(6, "not widen");
        sh.run("anetctl config remove '//CoreModule[1]'").fails(6, "may not change <CoreModule>");
        sh.run("anetctl config set //BandwidthManager/@args '' --save").fails(6, "--allow-save");
        sh.run("anetctl config set //ClientConnection/@args --allow-save").fails(6, "<ClientConnection>");
        sh.run("anetctl cluster rotate").fails(6, "may not change <HandshakeProtocol>");
    }
}
