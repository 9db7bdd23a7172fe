package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Two Syncthings on loopback that share the folders sync0 and sync1. They look for nobody else, and scan when told to.
 * The rolling hash is off: it slows Syncthing 1 down, and Syncthing 2 has dropped it.
 */
final class SyncthingPair {
    private final Sandbox sh;
    private final List<Integer> ports;
    private final String receiver;

    SyncthingPair(Sandbox sh) throws IOException {
        sh.need("syncthing", "curl");
        this.sh = sh;
        this.ports = Stream.generate(sh::freePort).distinct().limit(4).toList();
        List<String> ids = IntStream.range(0, 2)
                .mapToObj(
                        side -> sh.ok("mkdir -p sync" + side + "/.stfolder; syncthing generate --home syncthing" + side
                                        + " --no-default-folder --skip-port-probing >/dev/null 2>&1; syncthing serve --home syncthing"
                                        + side + " --device-id")
                                .strip())
                .toList();
        receiver = ids.get(1);
        for (int side = 0; side < 2; side++) {
            Files.writeString(sh.folder.resolve("syncthing" + side + "/config.xml"), """
                    <configuration version="36">
                      <folder id="bench" path="%s" type="sendreceive" rescanIntervalS="0" fsWatcherEnabled="false">
                        <device id="%2$s"/><device id="%3$s"/>
                        <weakHashThresholdPct>101</weakHashThresholdPct>
                      </folder>
                      <device id="%2$s" compression="metadata"><address>tcp://127.0.0.1:%4$d</address></device>
                      <device id="%3$s" compression="metadata"><address>tcp://127.0.0.1:%5$d</address></device>
                      <gui enabled="true" tls="false"><address>127.0.0.1:%6$d</address><apikey>bench</apikey></gui>
                      <options>
                        <listenAddress>tcp://127.0.0.1:%7$d</listenAddress>
                        <globalAnnounceEnabled>false</globalAnnounceEnabled>
                        <localAnnounceEnabled>false</localAnnounceEnabled>
                        <relaysEnabled>false</relaysEnabled>
                        <natEnabled>false</natEnabled>
                        <stunKeepaliveStartS>0</stunKeepaliveStartS>
                        <urAccepted>-1</urAccepted>
                        <crashReportingEnabled>false</crashReportingEnabled>
                        <autoUpgradeIntervalH>0</autoUpgradeIntervalH>
                        <startBrowser>false</startBrowser>
                        <setLowPriority>false</setLowPriority>
                        <reconnectionIntervalS>5</reconnectionIntervalS>
                      </options>
                    </configuration>
                    """.formatted(
                            sh.folder.resolve("sync" + side),
                            ids.get(0),
                            ids.get(1),
                            ports.get(0),
                            ports.get(1),
                            ports.get(2 + side),
                            ports.get(side)));
            sh.start("exec syncthing serve --no-browser --no-upgrade --home syncthing" + side);
        }
        sh.eventually(() -> assertThat(sh.run(api("system/connections")).out()).contains("\"connected\": true"));
    }

    private String api(String route) {
        return "curl -fsS -H 'X-API-Key: bench' 'http://127.0.0.1:" + ports.get(2) + "/rest/" + route + "'";
    }

    /** Returns once the second side has that file of the first, which it renames into place when it is whole. */
    void send(String name) throws IOException {
        long size = Files.size(sh.folder.resolve("sync0").resolve(name));
        sh.ok(api("db/scan?folder=bench") + " -X POST");
        sh.eventually(() -> assertThat(
                        sh.folder.resolve("sync1").resolve(name).toFile().length())
                .isEqualTo(size));
    }

    /** Returns once the second side has all of that folder of the first. */
    void sendFolder(String name, Duration limit) {
        String state = api("db/completion?folder=bench&device=" + receiver);
        sh.start(
                        api("db/scan?folder=bench&sub=" + name) + " -X POST; count() { find $1/" + name
                                + " -type f ! -name '.syncthing.*' 2>/dev/null | wc -l || true; }; until " + state
                                + " | grep '\"needItems\": 0' >/dev/null && [ $(count sync1) = $(count sync0) ]; do sleep 0.2; done")
                .finish(limit)
                .ok();
    }
}
