package anet.ctl.node;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestNode;
import org.junit.jupiter.api.Test;

/** {@code anetctl alias} and {@code key delete}. */
class AliasCommandsTest extends InMesh {
    @Test
    void aNameNeverSilentlyChangesItsKey() {
        TestNode a = mesh.home("a");
        String own = a.ok("key new me").strip();
        String other = mesh.home("b").ok("key new k").strip();
        a.run("alias add web1 -", "\uFEFF" + other + "\r\n").ok();
        a.ok("alias add web1 " + other);
        assertThat(a.ok("alias list\nalias list --json"))
                .isEqualTo("web1\t" + other + "\n{\"name\":\"web1\",\"public\":\"" + other + "\"}\n");
        a.run("alias add web1 " + own).fails(6, "alias remove web1");
        a.run("alias add me " + other).fails(6, "own keys");
        a.run("key new web1").fails(6, "is an alias");
        a.run("alias add ../x " + other).fails(2, "not a valid alias");
        a.run("alias add x " + other.substring(0, 60)).fails(2, "public key");
        a.run("twdt open web2").fails(2, "did you mean 'web1'");
        assertThat(a.ok("alias remove web1\nkey delete me\nalias list\nkey list"))
                .isEmpty();
        a.run("alias remove web1").fails(3, "no alias");
        a.run("key delete me").fails(3, "no key");
    }
}
