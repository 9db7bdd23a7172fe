package anet.ctl.channel;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.Result;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Channels in a mesh that is too small for relays. */
class SmallMeshTest extends InMesh {

    @Test
    void twoNodesTalkSayThatTheyHaveNoRelaysAndSendNothingAnonymously() {
        TestNode a = mesh.node("a");
        TestNode b = mesh.node("b", a.invite());
        String address = b.ok("key new inbox").strip();
        RunningCommand listener = b.channelListener("twdt listen --key inbox --recv-only");
        assertThat(b.ok("twdt list")).containsPattern("listener +listening +0 +0 B +0 B +" + address);
        for (Result end : List.of(a.run("twdt open " + address, "hello\n"), listener.finish())) {
            assertThat(end.code() + end.err())
                    .isEqualTo(
                            "0anetctl: the mesh is too small: the chain has no relays, so it is encrypted but not anonymous\n");
        }
        assertThat(listener.out()).isEqualTo("hello\n");
        a.run("static put key --value x --anonymous").fails(6, "nothing was sent");
        a.run("static get key").fails(3, "'key'");
    }
}
