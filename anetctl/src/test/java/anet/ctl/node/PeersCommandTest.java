package anet.ctl.node;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestNode;
import org.junit.jupiter.api.Test;

/** {@code anetctl peers}. */
class PeersCommandTest extends InMesh {
    @Test
    void peersAreAddedAndRemovedForGood() {
        TestNode a = mesh.node("a");
        TestNode b = mesh.node("b");
        b.run("peers add " + a.address()).fails(6, "wrong secret");
        b.run("peers add " + b.address()).fails(6, "own address");
        b.run("peers add nonsense").fails(2, "HOST:PORT");
        assertThat(b.states()).isEmpty();

        b.run("peers add -", a.ok("invite")).ok();
        assertThat(b.states()).containsExactly("open");
        assertThat(mesh.read("b/anet.xml")).contains(a.address());

        mesh.shell("echo '<oops' >>b/anet.xml");
        b.run(" peers remove " + a.address()).fails(2, "anet.xml:");
        assertThat(b.states()).containsExactly("open");
        mesh.shell("sed -i '$d' b/anet.xml");
        b.run(" peers remove ffff0000ffff").fails(3, "no peer");
        b.run("peers remove " + a.id().substring(0, 8))
                .fails(0, "stays a member", "cluster rotate --without " + a.id().substring(0, 8));
        assertThat(mesh.read("b/anet.xml")).doesNotContain(a.address());
        assertThat(b.states()).isEmpty();
        a.ok("peers add " + b.address());
        b.awaitLinks(1);
    }
}
