package anet.ctl.record;

import static anet.ctl.testing.TestMesh.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.Result;
import anet.ctl.testing.TestNode;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code anetctl static where} and {@code --wait-all}. */
class WhereTest extends InMesh {
    private TestNode a;
    private TestNode b;
    private TestNode c;

    @BeforeEach
    void link() {
        a = mesh.home("a").named("a").start();
        b = mesh.home("b").named("b").start(a.invite());
        c = mesh.home("c").named("c").start(b.invite());
        a.awaitNames(3);
        mesh.shell("mkdir s; echo page >s/index.html; head -c 2M /dev/urandom >s/app.js");
    }

    private static String states(Result where) {
        return where.out().lines().skip(1).map(line -> line.split(" +", -1)[2]).collect(Collectors.joining(" "));
    }

    @Test
    void aReleaseCountsOnlyWithAllItsFiles() {
        a.ok("key new site");
        c.ok("config set '//CoreModule[@module=\"static\"]/@args' '--quota 1M'");
        a.run("static publish ./s site --sign site --wait-all --timeout 2s").fails(5, "lack it: ", "c (");
        eventually(() -> assertThat(a.run("static where site --publisher site").out())
                .containsPattern("has\nc .* behind +the store has reached its quota"));
        assertThat(a.run("static where site --publisher site").code()).isOne();
        a.run("static where site").fails(3, "--publisher");

        c.ok("config remove '//CoreModule[@module=\"static\"]/@args'");
        a.ok("static publish ./s site --sign site --wait-all");
        c.ok("alias add site " + a.ok("key show site") + "static mirror site ./m --publisher site");
        mesh.shell("diff -r s m");
        assertThat(states(a.run("static where site app.js --publisher site"))).isEqualTo("has has has");
    }

    @Test
    void whoDeclinesOrIsAwayIsNotWaitedForUnlessAllAreAway() {
        c.ok("static decline big\nconfig add //Cluster '<ClusterFilter module=\"rules\" args=\"--deny service=9\"/>'");
        a.ok("static put big --value x --wait-all\nstatic put k -s 9 --value x --wait-all");
        assertThat(states(a.run("static where big"))).isEqualTo("has has declined");
        assertThat(states(a.run("static where k -s 9"))).isEqualTo("has has declined");
        c.stop();
        a.ok("static put k --value y --wait-all");
        Result where = a.run("static where k");
        assertThat(where.code() + " " + states(where)).isEqualTo("0 has has silent");
        b.stop();
        a.awaitLinks(0);
        a.run("static put k --value z --wait-all --timeout 300ms").fails(5, "b (it is away), c (it is away)");
        a.run("static put k --value z --wait-all --anonymous").fails(2, "--anonymous");
        a.run("static publish ./s site --wait-all --anonymous").fails(2, "--anonymous");
    }

    @Test
    void membersBehindThisNodesOwnFilterAreNotWaitedFor() {
        a.ok("static put secret --value x");
        a.ok("config add //Cluster '<ClusterFilter module=\"rules\" args=\"--deny out,service=1\"/>'");
        assertThat(states(a.run("static where secret"))).isEqualTo("has declined declined");
    }

    @Test
    void aNodeThatHasJustJoinedWaitsForMembersBeyondItsNeighbour() {
        c.ok("config set '//CoreModule[@module=\"static\"]/@args' '--quota 1M'");
        mesh.home("d")
                .named("d")
                .start(a.invite())
                .run("static put big --file ./s/app.js --wait-all --timeout 2s")
                .fails(5, "c (");
    }

    @Test
    void aRecordsNameDoesNotPassAFilterThatKeepsTheRecordIn() {
        b.ok("config add //Cluster '<ClusterFilter module=\"rules\" args=\"--deny out,service=1\"/>'");
        a.ok("static put secret --value x");
        eventually(() ->
                assertThat(states(a.run("static where secret --timeout 1s"))).isEqualTo("has has silent"));
    }
}
