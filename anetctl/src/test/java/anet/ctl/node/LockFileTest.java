package anet.ctl.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.config.Home;
import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestNode;
import anet.node.home.LockFiles;
import anet.node.home.SecretFiles;
import anet.node.home.UndoableWrites;
import anet.node.lock.Administrator;
import anet.node.lock.Statement;
import anet.packet.NodeId;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class LockFileTest extends InMesh {
    @Test
    void aLockOfThousandsOfEntriesIsReadAgainAndDamageIsNamed() throws IOException {
        TestNode a = mesh.node("a");
        a.run("cluster lock").succeeds();
        a.stop();
        Home home = a.home;
        LockFiles files = new LockFiles(home, "main");
        Administrator administrator = Administrator.of(files.log(), new SecretFiles(home).nodeKey(), 0);
        for (int index = 0; index < 5000; index++) {
            administrator.invite(new Statement.Invitation(new NodeId("%032x".formatted(index)), 1, 0, ""));
        }
        files.save(administrator.result(), new UndoableWrites());
        assertThat(a.start().ok("invite list").lines()).hasSize(5001);
        a.stop();
        mesh.shell("echo AAAA >>a/clusters/main.lock");
        assertThatThrownBy(a::start).hasMessageContaining("main.lock: entry 5004 is damaged");
    }
}
