package anet.ctl.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.Result;
import anet.ctl.testing.TestNode;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code anetctl static publish} and {@code mirror}. Kills and overlapping runs are in the end-to-end tests. */
class FolderCommandsTest extends InMesh {
    private TestNode node;

    @BeforeEach
    void startOneNode() {
        node = mesh.node("a");
        mesh.shell(
                "mkdir -p src/sub/deep; echo one >src/one; : >'src/é mpty'; head -c 900000 /dev/urandom >src/sub/deep/blob; echo run >src/sub/run; chmod +x src/sub/run; touch -d '2001-02-03 04:05:06.789' src/one");
    }

    @Test
    void aMirrorFollowsPublishedChangesAndRemovesOnlyItsOwnFiles() {
        node.run("static mirror site ./dst").fails(3, "nothing is published");
        assertThat(node.ok("static publish ./src site --dry-run\nstatic list"))
                .isEqualTo("put\tone\nput\tsub/deep/blob\nput\tsub/run\nput\té mpty\n");
        assertThat(mesh.folder.resolve("dst")).doesNotExist();
        String mirror = "static mirror site ./dst --delete --exec 'echo changed >>\"$ANET_DIR/../ran\"'";
        mesh.shell("mkdir dst; echo mine >dst/mine; : >'dst/é mpty'");
        assertThat(node.ok("static publish ./src site\n" + mirror)).isEmpty();
        assertThat(
                        mesh.shell(
                                "cat ran; diff -r -x mine src dst; test -x dst/sub/run -a ! -x dst/one; date -r dst/one +%F_%T.%3N"))
                .isEqualTo("changed\n2001-02-03_04:05:06.789\n");

        String listed = node.ok("static list --json");
        assertThat(node.ok("static publish " + mesh.folder + "/src/ site --delete\n" + mirror + "\nstatic list --json"))
                .isEqualTo(listed);
        assertThat(mesh.read("ran")).hasLineCount(1);

        // Same size and time, a folder that becomes a file, a file that the mirror only found, and one edited there.
        mesh.shell(
                "echo two >new; touch -r src/one new; mv new src/one; rm -r src/sub/deep src/sub/run 'src/é mpty'; echo file >src/sub/deep; echo edited >>dst/sub/run");
        node.ok("static publish ./src site --delete");
        Result result = node.run(mirror);
        assertThat(result.code() + result.out() + result.err())
                .isEqualTo("0anetctl: kept dst/sub/run: its record is deleted, but it was changed here\n");
        assertThat(mesh.read("ran")).hasLineCount(2);
        assertThat(mesh.shell("cd dst; find . -type f | sort | xargs -d '\\n'; cat one"))
                .isEqualTo("./mine ./one ./sub/deep ./sub/run ./é mpty\ntwo\n");

        mesh.shell("echo tampered >dst/one");
        node.run("static mirror site ./dst --exec false").fails(1, "exited with 1");
        node.ok(mirror);
        assertThat(mesh.read("ran")).hasLineCount(3);
        assertThat(mesh.read("dst/one")).isEqualTo("two\n");
    }

    @Test
    void aSourceThatCannotBeReadDeletesNothing() {
        node.ok("static publish ./src site");
        mesh.shell("mv src away");
        node.run("static publish ./src site --delete").fails(1, "cannot read src: no such file", "nothing was changed");
        node.run("static publish ./away/one site --delete").fails(1, "not a folder");
        node.run("static publish ./ site --delete").fails(6, "the node's home");
        node.run("static publish ./a/clusters site").fails(6, "the node's home");
        assertThat(node.ok("static list")).hasLineCount(4);
    }

    @Test
    void noKeyLeadsOutsideTheFolder() throws IOException {
        try (AnetClient client = node.client()) {
            for (String path : List.of(
                    "../escaped",
                    mesh.folder + "/escaped",
                    "a/../../escaped",
                    "link/escaped",
                    "a//b",
                    "target",
                    "fine")) {
                client.register("", 1).put(RecordName.shared("evil", path), "new".getBytes(UTF_8));
            }
            client.register("", 1).put(RecordName.shared("home", "a/modules/evil.jar"), new byte[1]);
        }
        mesh.shell("mkdir dst; echo old >victim; ln -s .. dst/link; ln -s ../victim dst/target");
        Result result = node.run("static mirror evil ./dst");
        assertThat(result.code()).isEqualTo(6);
        assertThat(result.err().lines()).hasSize(5).allMatch(line -> line.startsWith("anetctl: refused '"));
        assertThat(mesh.shell("test ! -e escaped; cat victim dst/target dst/fine"))
                .isEqualTo("old\nnewnew");
        node.run("static mirror home ./").fails(6, "the node's home");
    }
}
