package anet.ctl.node;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What must not cross from one cluster to another. */
class ClusterWallsTest extends InMesh {
    private static final String EXITS = "config set '//CoreModule[@module=\"twdt\"]/@args' ";

    @Test
    void anExitServesTheGroupOfItsRuleAndViaPicksOne() throws IOException {
        TestNode both = mesh.home("both").named("both").start();
        both.ok("cluster add work");
        TestNode main = mesh.home("main").named("other").start(both.invite());
        TestNode work = mesh.node("work", both.ok("invite --cluster work").strip());
        try (ServerSocket server = new ServerSocket(0, 8, InetAddress.getLoopbackAddress())) {
            String target = "127.0.0.1:" + server.getLocalPort();
            String open = "twdt open --protocol tcp --hops 0 --detach " + target;
            both.run(EXITS + "'--exit nowhere@" + target + "'").fails(2, "no cluster group");
            both.ok(EXITS + "'--exit " + target + " --exit work@lab=" + target + "'");
            main.ok(open + "\n" + open + " --via both");
            work.ok(open + " --subnet lab");
            work.run(open + " --timeout 1s").fails(3, "no exit");
            main.run(open + " --subnet lab --timeout 1s").fails(3, "no exit");
            main.run(open + " --via other --timeout 1s").fails(3, "no exit");
            main.run(open + " --via nobody").fails(3, "no member");
        }
    }

    @Test
    void aBoundRecordOfOneClusterIsNotReadInAnother() {
        TestNode staging = mesh.node("staging");
        TestNode production = mesh.node("production");
        production.ok("alias add site " + staging.ok("key new site"));
        mesh.shell("cp -r staging/keys production; mkdir s; echo page >s/index");
        staging.run("static put k --value x --bound").fails(6, "needs a locked cluster");
        for (TestNode node : List.of(production, staging)) {
            node.run("cluster lock").succeeds();
            node.ok("static put db --value " + node.id() + " --sign site --bound\nstatic put free --value " + node.id()
                    + " --sign site");
        }
        staging.ok(
                "static publish ./s site --sign site --bound --wait-all\nstatic mirror site ./m --publisher site --bound\nstatic export -o ./copy");
        production.ok("static import ./copy");
        assertThat(production.ok("static get free --publisher site")).isEqualTo(staging.id());
        assertThat(production.ok("static get db --publisher site --bound")).isEqualTo(production.id());
        assertThat(production
                        .run("static mirror site ./p --publisher site --bound")
                        .code())
                .isEqualTo(3);
    }

    @Test
    void rotatingTheSecretNeedsNoRightToReadIt() {
        TestNode a = mesh.node("a");
        a.ok("config set //HandshakeProtocol/@access w\ncluster rotate");
        a.run("invite").fails(6, "may not read");
    }

    @Test
    void aNodeCannotJoinOneClusterTwice() {
        TestNode a = mesh.node("a");
        TestNode b = mesh.node("b");
        b.ok("cluster add work --join " + a.invite());
        b.run("peers add " + a.invite()).fails(6, "this node's cluster 'work'");
    }
}
