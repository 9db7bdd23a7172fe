package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.base.Json;
import anet.ctl.testing.Result;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Job;
import anet.e2e.support.Throttle;
import anet.packet.HostPort;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Order(1)
class StoreFaultsIT extends InSandbox {
    private long stored(String home) {
        return sh.status(home).object("modules").object("static").requiredNumber("storedBytes");
    }

    @Test
    @Tag("long")
    void aReceiverKilledHalfwayResumesAndNoReaderSeesAPart() throws IOException {
        sh.embedded.node("a");
        // The link goes through a relay that stops passing bytes on after 60 MB.
        try (Throttle relay = new Throttle(HostPort.parse(sh.address("a")), 60_000_000)) {
            sh.node("b", "--no-discovery --join " + relay.invite(sh, "a"));
            sh.ok("head -c 120000000 /dev/urandom >value");
            sh.home("a").ok("static put key --value old --replicas 1\nstatic put key --file ./value");
            sh.eventually(() -> assertThat(stored("b")).isGreaterThan(55_000_000));
            assertThat(sh.home("b").ok("static get key")).isEqualTo("old");
            sh.killDaemon("b");

            relay.allow(1_000_000);
            sh.ok("anetd --home b --detach");
            assertThat(sh.home("b").ok("static get key\nstatic verify")).isEqualTo("old");
            RunningCommand arrival = sh.home("b").listening(1, "static watch --count 1");
            relay.allow(Long.MAX_VALUE / 2);
            arrival.finish().ok();
            sh.home("b").printsFile("static get key", "value");
            assertThat(sh.status("b").object("traffic").requiredNumber("bytesIn"))
                    .isBetween(59_000_000L, 66_000_000L);
        }
    }

    @Test
    void aDeleteWhileANodeIsDownAndAClockThatWasAheadUndoNothing() throws IOException {
        sh.need("faketime");
        TestNode a = sh.embedded.node("a");
        TestNode b = sh.embedded.node("b", a.invite());
        a.ok("static put doomed --value 1 --replicas 1");
        b.stop();
        a.stop();
        Job ahead = sh.start(
                "DONT_FAKE_MONOTONIC=1 FAKETIME_DONT_FAKE_MONOTONIC=1 FAKETIME_FORCE_MONOTONIC_FIX=0 faketime -m -f +1h anetd --home a");
        sh.eventually(() -> a.ok("static put key --value first"));
        long version = Long.parseLong(
                Json.parse(a.ok("static delete doomed\nstatic list --json")).text("version"));
        assertThat(version).isGreaterThan(System.currentTimeMillis() + 3_000_000);
        sh.ok("anetd --home a stop");
        ahead.finish();
        a.start();
        b.start().ok("static get key --wait 1m\nstatic put key --value second --replicas 1");
        assertThat(a.ok("static get key\nstatic list") + b.ok("static list")).isEqualTo("secondkey\t\t6\nkey\t\t6\n");
    }

    @Test
    void aFullDiskFailsPutsServesGetsAndRecovers() throws IOException {
        assumeTrue(
                sh.run("mkdir -p small/data; mount -t tmpfs -o size=24M tmpfs small/data")
                                .code()
                        == 0,
                "a small file system cannot be mounted");
        try {
            sh.ok(
                    "anetd --home small --no-listen --detach; head -c 2M /dev/urandom >kept; head -c 40M /dev/urandom >big; head -c 5M big >five; head -c 6M big >six; head -c 1M /dev/urandom >one");
            TestNode small = sh.home("small");
            small.ok("static put kept --file ./kept");
            small.run("static put big --file ./big").fails(1, "the disk is full");
            sh.eventually(() -> assertThat(sh.diskBytes("small"))
                    .as("what the failed put took")
                    .isLessThan(4 << 20));
            small.ok("static put fits --file ./five");

            // Filled with records, and emptied by deleting them.
            putUntilItFails(9, 5 << 20).fails(1, "the disk is full");
            putUntilItFails(400, 900 << 10).fails(1, "the disk is full");
            small.ok("static delete fits\nstatic delete many 5242880-1");
            sh.eventually(() -> small.ok("static put again --file ./six"));

            sh.run("cat /dev/zero >small/data/filler");
            small.run("static put more --file ./one").fails(1, "the disk is full");
            sh.run("cat /dev/zero >>small/data/filler");
            small.run("static put tiny --value x").fails(1, "the disk is full");
            small.printsFile("static get kept", "kept");
            sh.killDaemon("small");
            sh.ok("anetd --home small --detach");
            small.printsFile("static get kept", "kept");
            sh.ok("rm small/data/filler");
            small.ok("static put more --value x\nstatic verify");
        } finally {
            sh.run("anetd --home small stop; true");
            sh.ok("umount -l small/data");
        }
    }

    @Test
    void aDamagedStoreIsSetAsideSalvagedAndRefilled() {
        TestNode a = sh.embedded.node("a");
        TestNode b = sh.embedded.node("b", a.invite());
        sh.ok("mkdir src; seq -f 'marker %g' 100000 >src/large; echo needle >src/small");
        a.ok("static publish ./src site");
        b.ok("static get site large --wait 1m\nstatic get site small --wait 1m\nstatic mirror site ./dst");
        a.stop();
        b.ok("static put unsynced --value precious");
        b.stop();

        // One changed byte in a record, which SQLite cannot notice.
        sh.ok(
                "at=$(grep -abo -m1 'needle' b/data/static.db | sed -n '1s/:.*//p'); printf X | dd of=b/data/static.db bs=1 seek=$at conv=notrunc status=none; anetd --home b --detach");
        sh.home("b").run("static verify").fails(1, "static.db is damaged", "kept as static.db.damaged-");
        assertThat(b.ok("static get unsynced --wait 1m\nstatic mirror site ./dst --delete")
                        + sh.ok("cmp src/large dst/large"))
                .isEqualTo("precious");
        a.start();
        assertThat(b.ok("static get site small --wait 1m\nstatic verify")).isEqualTo("needle\n");
        a.ok("static get unsynced --wait 1m");

        for (String damage : List.of(
                "head -c 4096 /dev/urandom | dd of=b/data/static.db conv=notrunc status=none",
                "truncate -s 100000 b/data/static.db")) {
            sh.ok("anetd --home b stop; " + damage
                    + "; head -c 100 /dev/urandom >b/data/peers-main.db; anetd --home b --detach");
            b.printsFile("static get site large --wait 1m", "src/large");
        }
        assertThat(
                        sh.ok(
                                "ls b/data | grep -cE 'static.db.damaged-[0-9]+$'; grep -c 'error.*static.db is damaged' b/anetd.log"))
                .isEqualTo("3\n3\n");
    }

    @Test
    void aDamagedPackIsNamedAndMendedFromANeighbour() {
        TestNode a = sh.embedded.node("a");
        TestNode b = sh.embedded.node("b", a.invite());
        sh.ok("head -c 3M /dev/urandom >value");
        a.ok("static put key --file ./value --replicas 1");
        sh.ok("dd if=/dev/zero of=$(echo b/data/static.db-packs/*) bs=4096 seek=400 count=1 conv=notrunc status=none");
        b.run("static get key -o ./copy").fails(1, "the value of record 'key' is damaged on this node's disk");
        assertThat(sh.folder.resolve("copy")).doesNotExist();
        sh.eventually(() -> b.ok("static get key -o ./copy\nstatic verify"));
        assertThat(sh.ok("cmp value copy; ls b/data")).doesNotContain("damaged");
    }

    @Test
    @Tag("long")
    void aLoneNodeSalvagesAllButTheBadPageEvenAcrossARestart() {
        sh.need("sqlite3");
        TestNode node = sh.embedded.node(".anet");
        sh.ok("mkdir src; for i in $(seq 2000); do echo $i >src/$i; done; head -c 40M /dev/urandom >src/large");
        node.ok("static publish ./src site");
        node.stop();
        sh.ok(
                "page=$(sqlite3 .anet/data/static.db \"select min(pageno) from dbstat where name like '%autoindex_records%' and pagetype = 'leaf'\"); dd if=/dev/zero of=.anet/data/static.db bs=16384 seek=$((page - 1)) count=1 conv=notrunc status=none");
        node.start().stop();
        node.start();
        sh.eventually(
                () -> assertThat(sh.ok("ls .anet/data")).contains("damaged").doesNotContain("unread"));
        node.ok("static mirror site ./dst");
        sh.ok("diff -r src dst");
    }

    @Test
    void aStoreOfALaterFormatIsRefusedAndNotTouched() {
        // The format version is bytes 60 to 63 of an SQLite file.
        sh.embedded.node(".anet").stop();
        sh.ok(
                "printf '\\3' | dd of=.anet/data/static.db bs=1 seek=63 conv=notrunc status=none; cp .anet/data/static.db before");
        sh.run("anetd --detach").fails(1, "format version 3", "not touched");
        sh.ok("cmp before .anet/data/static.db");
    }

    /** Returns the result of the first put that fails, or else that of the last. */
    private Result putUntilItFails(int attempts, int bytes) {
        byte[] value = new byte[bytes];
        for (int attempt = 1; ; attempt++) {
            ThreadLocalRandom.current().nextBytes(value);
            Result put = sh.home("small").run("static put many " + bytes + "-" + attempt, value);
            if (put.code() != 0 || attempt == attempts) {
                return put;
            }
        }
    }
}
