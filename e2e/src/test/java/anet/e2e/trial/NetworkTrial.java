package anet.e2e.trial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Three machines, each a network namespace of its own, on a switch in a fourth that loses 5% of all packets. It needs root. */
class NetworkTrial extends InSandbox {
    private static final List<String> HOMES = List.of("a", "b", "c");

    private final String prefix = "anet" + ProcessHandle.current().pid();

    @BeforeEach
    void wire() {
        sh.need("ip", "nft");
        assumeTrue(sh.run("ip netns add " + prefix + "switch").code() == 0, "a network namespace cannot be made");
        sh.ok(in("switch") + "ip link add name wires up type bridge");
        for (String home : HOMES) {
            sh.ok("""
                    ip netns add PREFIXHOME
                    ip -n PREFIXswitch link add name portHOME master wires up type veth peer name eth0 netns PREFIXHOME
                    ip -n PREFIXHOME address add ADDRESS/24 dev eth0
                    ip -n PREFIXHOME link set eth0 up gso_max_segs 1
                    ip netns exec PREFIXHOME nft 'add table ip trial; add chain ip trial cut { type filter hook input priority 0; }
                      add chain ip trial loss { type filter hook input priority 1; }
                      add rule ip trial loss numgen random mod 100 < 5 counter drop'
                    """.replace("PREFIX", prefix).replace("HOME", home).replace("ADDRESS", address(home)));
            sh.ok(in(home) + "anetd --detach --home " + home + " --listen " + address(home) + ":7461"
                    + (home.equals("a") ? "" : " --join \"$(anetctl --home a invite)\""));
        }
        HOMES.forEach(home -> sh.awaitLinks(home, 2));
    }

    @AfterEach
    void unwire() {
        sh.run("for name in switch a b c; do ip netns delete " + prefix + "$name || true; done");
    }

    private String in(String namespace) {
        return "ip netns exec " + prefix + namespace + " ";
    }

    private static String address(String home) {
        return "192.0.2." + (1 + HOMES.indexOf(home));
    }

    @Test
    void lossAndAPartitionLoseNothing() {
        sh.ok("seq -f %0100g 50000 >lines; head -c 20M /dev/urandom >value; anetctl --home c key new inbox >inbox");
        Job listener = sh.listening("c", 7, "anetctl --home c query listen -s 7 --count 50000 | cmp - lines");
        sh.ok(
                "anetctl --home a query send -s 7 --lines <lines; anetctl --home a static put value --file value --replicas 2 --timeout 2m; anetctl --home b static put doomed --value 1 --replicas 2");
        listener.finish().ok();

        Job receiver =
                sh.channelListener("c", "anetctl --home c twdt listen --key inbox --hops 0 --recv-only >received");
        Job sender = sh.start(
                "{ head -c 10M value; until [ -e cut ]; do sleep 0.1; done; tail -c 10M value; } | anetctl --home a twdt open $(cat inbox) --hops 1");
        sh.eventually(
                () -> assertThat(Files.size(sh.folder.resolve("received"))).isGreaterThan(5 << 20));
        // One way only: c hears nobody, and is still heard.
        sh.ok(in("c") + "nft add rule ip trial cut drop; touch cut");
        sh.ok(
                "anetctl --home c static put inside --value 1; anetctl --home a static put outside --value 1 --replicas 1; anetctl --home b static delete doomed");
        sh.awaitLinks("c", 0);
        sh.run("anetctl --home c static get outside").fails(3, "no record");
        sh.ok(in("c") + "nft flush chain ip trial cut");

        sh.awaitEqualStores("a", "b", "c");
        sender.finish().ok();
        receiver.finish().ok();
        assertThat(
                        sh.ok(
                                "cmp value received; anetctl --home c static get value | cmp - value; anetctl --home c static list | cut -f1"))
                .isEqualTo("inside\noutside\nvalue\n");
        long lost = HOMES.stream()
                .mapToLong(home ->
                        Long.parseLong(sh.ok(in(home) + "nft list chain ip trial loss | grep -oP 'packets \\K\\d+'")
                                .strip()))
                .sum();
        assertThat(lost).isGreaterThan(1000);
        Figures.report("IP packets that the network lost", Long.toString(lost));
    }
}
