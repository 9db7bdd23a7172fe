package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.InSandbox;
import anet.e2e.support.Manual;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** Runs the commands of docs/reference/clusters.md in their order, on one node. */
class ClustersGuideIT extends InSandbox {
    @Test
    void itsCommandsWorkOneAfterTheOther() throws IOException {
        Manual.Commands manual = Manual.commands("docs/reference/clusters.md", 7);
        sh.embedded.line(".anet", "lost");
        Files.writeString(
                sh.folder.resolve("invite.txt"), sh.embedded.node("office").ok("static put plan --value x\ninvite"));
        sh.ok(manual.get(0, "0.0.0.0:7462", "127.0.0.1:0") + "; " + manual.get(1));
        sh.eventually(() -> assertThat(sh.ok(manual.get(2))).isEqualTo("plan\t\t1\n"));
        sh.ok(String.join("; ", manual.all().subList(3, 6)));
        assertThat(sh.read(".anet/anet.xml")).contains("name=\"feed\"", "--deny type=query,over=1K", "lab=200K");
        sh.ok(manual.get(6, "3fa85f64", sh.status("lost").text("node").substring(0, 8)));
        sh.eventually(() -> assertThat(sh.home("lost").ok("peers")).contains("was put out of the cluster"));
    }
}
