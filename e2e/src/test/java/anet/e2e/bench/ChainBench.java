package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Sshd;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** From a program's stdin through three relays to a TCP target, which answers with the checksum of what it got. */
class ChainBench extends InSandbox {
    @Test
    void throughThreeRelays() throws Exception {
        sh.need("socat", "openssl");
        List<Integer> ports = Stream.generate(sh::freePort).distinct().limit(4).toList();
        sh.start("exec socat -b 262144 TCP-LISTEN:" + ports.get(3) + ",bind=127.0.0.1,fork EXEC:cksum,nofork");
        sh.ok(
                "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=relay -keyout relay.pem -out relay.pem 2>/dev/null; head -c 1G /dev/urandom >1024; head -c 102M 1024 >102");
        for (int relay = 0; relay < 3; relay++) {
            sh.start("exec socat -b 262144 -t 60 OPENSSL-LISTEN:" + ports.get(relay)
                    + ",bind=127.0.0.1,fork,cert=relay.pem,verify=0 "
                    + (relay < 2 ? tls(ports.get(relay + 1)) : "TCP:127.0.0.1:" + ports.get(3)));
        }
        sh.line("end", "first", "second", "third", "exit");
        sh.ok("anetctl --home exit config set '//CoreModule[@module=\"twdt\"]/@args' -- '--exit 127.0.0.1:"
                + ports.get(3) + "'");

        for (int mebibytes : List.of(1024, 102)) {
            String sum = sh.ok("cksum <" + mebibytes);
            Function<String, Figures.Measurement> rate = command -> () -> mebibytes
                    * 1.048576
                    / Figures.seconds(
                            () -> assertThat(sh.ok(command + " <" + mebibytes)).isEqualTo(sum));
            List<Figures> rates = Figures.inTurn(
                    1,
                    Figures.RUNS,
                    rate.apply("anetctl --home end twdt open --protocol tcp --hops 3 127.0.0.1:" + ports.get(3)),
                    rate.apply("socat -b 262144 -t 60 - " + tls(ports.get(0))));
            Figures.compare(mebibytes + " MiB through three relays, MB a second", rates.get(0), "socat", rates.get(1));
        }
    }

    @Test
    void withoutRelays() throws Exception {
        sh.need("socat", "ssh", "/usr/sbin/sshd");
        List<Integer> ports = Stream.generate(sh::freePort).distinct().limit(3).toList();
        String target = "127.0.0.1:" + ports.get(0);
        sh.start("exec socat -b 262144 TCP-LISTEN:" + ports.get(0) + ",bind=127.0.0.1,fork EXEC:cksum,nofork");
        sh.start("exec " + Sshd.start(sh) + " -c aes128-gcm@openssh.com -N -L 127.0.0.1:" + ports.get(1) + ":" + target
                + " 127.0.0.1");
        sh.line("near", "far");
        String address = sh.ok(
                        "head -c 1G /dev/urandom >data; anetctl --home far key new web >/dev/null 2>&1; anetctl --home far key show web")
                .strip();
        sh.channelListener(
                "far", "exec anetctl --home far twdt listen --hops 0 --key web --allow-anyone --to " + target);
        sh.start("exec anetctl --home near twdt forward --hops 0 " + ports.get(2) + " " + address);
        String sum = sh.ok("cksum <data");
        IntFunction<Figures.Measurement> rate = port -> () -> 1073.741824
                / Figures.seconds(
                        () -> assertThat(sh.ok("socat -b 262144 -t 60 - TCP:127.0.0.1:" + port + ",retry=20 <data"))
                                .isEqualTo(sum));
        List<Figures> rates = Figures.inTurn(1, Figures.RUNS, rate.apply(ports.get(2)), rate.apply(ports.get(1)));
        Figures.compare("1024 MiB through a forwarded port, MB a second", rates.get(0), "ssh -L", rates.get(1));
    }

    private static String tls(int port) {
        return "OPENSSL:127.0.0.1:" + port + ",verify=0";
    }
}
