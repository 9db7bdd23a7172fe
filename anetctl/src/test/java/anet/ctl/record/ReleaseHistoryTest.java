package anet.ctl.record;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.ctl.testing.TestMesh;
import anet.ctl.testing.TestNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** History, rollback, and the guards against deleting too much. */
class ReleaseHistoryTest extends OnFolders {
    @Test
    void aSignedReleaseIsRolledBackWithoutItsSource() throws IOException {
        TestNode reader = mesh.node("b", node.invite());
        String publisher = " --publisher " + node.ok("key new k").strip();
        mesh.shell("mkdir src/lib; head -c 1M /dev/urandom >src/lib/big; cp -a src first");
        node.ok(PUBLISH + " --sign k --message good");
        reader.ok(MIRROR + publisher + " --wait 1m");
        mesh.shell("rm -r src/lib; echo bad >src/index.html; echo x >src/new");
        node.ok(PUBLISH + " --sign k -m bad");
        mesh.shell("rm -r src");
        node.run("static rollback site").fails(3, "--sign");
        assertThat(node.ok("static diff site --sign k"))
                .isEqualTo("change\tindex.html\ndelete\tlib/\ndelete\tlib/big\nadd\tnew\n");
        TestMesh.eventually(
                () -> assertThat(reader.ok(MIRROR + publisher) + files("dst")).isEqualTo("index.html new"));

        List<Json> history = new ArrayList<>();
        for (String line :
                reader.ok("static history site --json" + publisher).lines().toList()) {
            history.add(Json.parse(line));
        }
        assertThat(history)
                .map(release -> release.text("message") + " " + release.requiredNumber("files") + " "
                        + release.requiredNumber("bytes") + " " + release.flag("complete"))
                .containsExactly("bad 2 6 true", "good 2 1048580 true");
        String good = " --release " + history.get(1).text("release") + publisher;
        assertThat(reader.ok("static get site index.html" + good + "\nstatic mirror site ./old" + good))
                .isEqualTo("one\n");
        assertThat(describe("old")).isEqualTo(describe("first"));

        node.ok("static rollback site --sign k");
        TestMesh.eventually(() ->
                assertThat(reader.ok(MIRROR + publisher) + describe("dst")).isEqualTo(describe("first")));
        assertThat(reader.ok("static get site index.html" + publisher + "\nstatic verify"))
                .isEqualTo("one\n");

        TestNode late = mesh.node("c", node.invite());
        late.ok("static mirror site ./late --wait 1m" + publisher);
        assertThat(late.ok("static history site" + publisher).lines())
                .map(line -> line.split("\t", -1)[4])
                .containsExactly("complete", "incomplete", "incomplete");
        late.run("static mirror site ./late --release 5" + publisher).fails(3, "no release 5");
    }

    @Test
    void aPublisherThatIsRestoredFromABackupMakesANewReleaseAndTheReplacedOneComesBack() {
        TestNode reader = mesh.node("b", node.invite());
        node.ok(PUBLISH);
        node.stop();
        mesh.shell("mkdir backup; cp -a a src backup; echo two >src/index.html");
        node.start().ok(PUBLISH);
        TestMesh.eventually(() -> assertThat(reader.ok(MIRROR + " --wait 1m") + mesh.read("dst/index.html"))
                .isEqualTo("two\n"));
        node.stop();
        mesh.shell("rm -r a src; mv backup/* .");
        node.start();
        TestMesh.eventually(
                () -> assertThat(node.ok("static history site")).hasLineCount(2).doesNotContain("incomplete"));
        assertThat(node.ok(PUBLISH + "\nstatic get site index.html\nstatic rollback site\nstatic get site index.html"))
                .isEqualTo("one\ntwo\n");
        assertThat(releases(node)).hasSize(4);
    }

    @Test
    void historyIsCutToKeepAndGoesFirstAtTheQuota() {
        node.ok("config set //CoreModule[@module=\\'static\\']/@args '--quota 3500K'");
        for (int release = 0; release < 5; release++) {
            mesh.shell("head -c 1M /dev/urandom >src/big");
            node.ok(PUBLISH + " --keep 4");
        }
        assertThat(node.ok("static history site").lines())
                .hasSize(4)
                .last()
                .asString()
                .contains("incomplete");
        node.run("static rollback site " + releases(node).get(3)).fails(1, "not complete on this node");
        node.ok("static rollback site");
        node.ok(PUBLISH + " --keep 1");
        node.run("static rollback site").fails(3, "no release");
        node.run(PUBLISH + " --keep 0").fails(2, "--keep");
    }

    @Test
    void unpublishRemovesTheFilesAndTheHistory() {
        node.ok(PUBLISH + "\nstatic put site extra --value 1\n" + MIRROR + "\nstatic unpublish site\n" + MIRROR);
        assertThat(files("dst") + node.ok("static list")).isEmpty();
        node.run("static history site").fails(3, "no release");
        node.run("static mirror site ./new").fails(3, "nothing is published");
        node.run("static unpublish site").fails(3, "no release");
        node.ok(PUBLISH);
        assertThat(releases(node)).hasSize(1);
    }

    @Test
    void maxDeleteRefusesMoreThanItsLimit() {
        mesh.shell("touch src/1 src/2 src/3");
        node.ok(PUBLISH);
        mesh.shell("rm src/1 src/2; echo two >src/index.html");
        node.run(PUBLISH + " --max-delete 1").fails(6, "2 of 4 files", "nothing was changed");
        node.run(PUBLISH + " --max-delete 49%").fails(6, "49%");
        node.run(PUBLISH + " --max-delete some").fails(2, "--max-delete");
        assertThat(releases(node)).hasSize(1);
        assertThat(node.ok(PUBLISH + " --max-delete 50%\nstatic list")).hasLineCount(2);
    }
}
