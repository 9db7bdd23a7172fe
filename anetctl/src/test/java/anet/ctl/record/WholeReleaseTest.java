package anet.ctl.record;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.TestMesh;
import anet.ctl.testing.TestNode;
import anet.record.RecordName;
import anet.record.Release;
import anet.record.manifest.FileEntry;
import anet.record.manifest.Manifest;
import anet.sdk.AnetClient;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A mirror gets all of a release or none of it. */
class WholeReleaseTest extends OnFolders {
    private static final String HOOK = " --exec 'ls \"$ANET_DIR\" | xargs >>\"$ANET_DIR/../ran\"'";

    private static void setArgs(TestNode target, String args) {
        target.ok("config set //CoreModule[@module=\\'static\\']/@args '" + args + "'");
    }

    @Test
    void whileALargeFileIsArrivingTheFolderStaysAndTheCommandDoesNotRun() {
        TestNode reader = mesh.node("b", node.invite());
        node.ok(PUBLISH);
        reader.ok(MIRROR + HOOK + " --wait 1m");
        mesh.shell("echo two >src/index.html; head -c 4M /dev/urandom >src/app.js");
        node.ok("config set //BandwidthManager/@args '--upload 100K'\n" + PUBLISH);
        TestMesh.eventually(
                () -> assertThat(reader.ok("static get site index.html")).isEqualTo("two\n"));
        reader.ok(MIRROR + HOOK);
        reader.run(MIRROR + HOOK + " --wait 100ms").fails(5, "is still arriving");
        reader.run("static mirror site ./new").fails(3, "is still arriving");
        assertThat(mesh.shell("test ! -e new; cat dst/* ran")).isEqualTo("one\nindex.html\n");
        node.ok("config set //BandwidthManager/@args ''");
        reader.ok(MIRROR + HOOK + " --wait 1m");
        assertThat(mesh.shell("diff -r src dst; cat ran")).isEqualTo("index.html\napp.js index.html\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"quota of 5 MiB", "filter"})
    void aReleaseThatCannotArriveSaysWhy(String cause) {
        TestNode reader = mesh.node("b", node.invite());
        node.ok(PUBLISH);
        reader.ok(MIRROR + " --wait 1m");
        if (cause.equals("filter")) {
            reader.ok("config add //Cluster '<ClusterFilter module=\"rules\" args=\"--deny over=1M\"/>'");
        } else {
            setArgs(reader, "--quota 5M");
        }
        mesh.shell("echo two >src/index.html; for i in 1 2 3 4 5; do head -c 4M /dev/urandom >src/$i; done");
        node.ok(PUBLISH);
        TestMesh.eventually(() -> reader.run(MIRROR).fails(1, "cannot arrive", cause));
        assertThat(mesh.shell("cat dst/*")).isEqualTo("one\n");
    }

    @Test
    void aPublishThatFailsHalfwayChangesNothingAndLeavesNothing() {
        node.ok(PUBLISH);
        String before = node.ok("static list --json\nstatic history site");
        setArgs(node, "--quota 5M");
        mesh.shell("echo two >src/index.html; head -c 4M /dev/urandom >src/a; head -c 4M /dev/urandom >src/z");
        node.run(PUBLISH).fails(6, "quota");
        assertThat(node.ok("static list --json\nstatic history site")).isEqualTo(before);
        TestMesh.eventually(() -> assertThat(
                        node.status().object("modules").object("static").requiredNumber("storedBytes"))
                .isLessThan(10_000));
    }

    @Test
    void twoNodesThatPublishAtOnceEndInOneReleaseEvenOnANodeThatJoinsLater() {
        TestNode other = mesh.node("b", node.invite());
        mesh.shell("echo base >src/both; echo base >src/theirs; cp -a src rival");
        node.ok(PUBLISH);
        other.ok(MIRROR + " --wait 1m");
        node.stop();
        mesh.shell("echo rival | tee rival/both rival/theirs rival/extra; rm rival/index.html; echo mine >src/both");
        other.ok("static publish ./rival site --delete");
        other.stop();
        node.start().ok(PUBLISH);
        other.start().awaitLinks(1);
        String winner = releases(node).get(0);
        TestMesh.eventually(() -> assertThat(releases(other)).hasSize(3).startsWith(winner));
        TestNode late = mesh.node("c", node.invite());
        for (TestNode reader : List.of(node, other, late)) {
            TestMesh.eventually(() -> assertThat(reader.ok("static list\nstatic get site theirs"))
                    .isEqualTo("site\tboth\t5\nsite\tindex.html\t4\nsite\ttheirs\t5\nbase\n"));
            mesh.shell("rm -r dst");
            reader.ok(MIRROR + " --wait 1m");
            assertThat(describe("dst")).isEqualTo(describe("src"));
        }
        assertThat(other.ok("static get site extra --release " + releases(other).get(1)))
                .isEqualTo("rival\n");
    }

    @Test
    void plainPutsAndDeletesAreStillMirroredUntilTheNextPublish() {
        mesh.shell("echo gone >src/gone");
        node.ok(PUBLISH
                + "\nstatic put site index.html --value hotfix\nstatic put site new/extra --value x\nstatic delete site gone\n"
                + MIRROR);
        assertThat(files("dst") + mesh.read("dst/index.html")).isEqualTo("index.html new new/extrahotfix");
        node.ok("static publish ./src site\n" + MIRROR);
        assertThat(files("dst") + mesh.read("dst/index.html")).isEqualTo("gone index.html new new/extraone\n");
        node.ok(PUBLISH + "\n" + MIRROR);
        assertThat(describe("dst")).isEqualTo(describe("src"));
        assertThat(node.ok("static list")).hasLineCount(2);
    }

    @Test
    void aNodeThatNeverHadAnOverriddenFileMirrorsThePlainRecordWithThatFilesMode() {
        mesh.shell("echo gone >src/gone; chmod 600 src/index.html");
        node.ok(PUBLISH + "\nstatic put site index.html --value hotfix\nstatic delete site gone");
        mesh.node("b", node.invite()).ok(MIRROR + " --wait 1m");
        assertThat(files("dst") + mesh.shell("cat dst/index.html; stat -c %a dst/index.html"))
                .isEqualTo("index.htmlhotfix600\n");
    }

    @Test
    void plainRecordsThatCanBeNoFilesStopNothingElseAndGoWithTheNextPublish() {
        mesh.shell("mkdir src/folder dst");
        node.ok(PUBLISH + "\nstatic put site folder --value x");
        node.run(MIRROR).fails(6, "a folder is in its way");
        node.ok(PUBLISH + "\n" + MIRROR + "\nstatic put site " + "n".repeat(300)
                + " --value x\nstatic put site fine --value x");
        node.run(MIRROR).fails(6, "255 bytes");
        assertThat(files("dst")).isEqualTo("fine folder index.html");
        node.ok(PUBLISH + "\n" + MIRROR);
    }

    @Test
    void aStoreThatIsBeingRefilledTakesNoMirrorBack() {
        node.ok(PUBLISH + "\n" + MIRROR + "\nstatic mirror site ./www --atomic");
        node.stop();
        mesh.shell("rm -r a/data");
        node.start().run(MIRROR).fails(3, "nothing is published");
        node.ok("static put site first --value x\n" + MIRROR + "\nstatic mirror site ./www --atomic");
        assertThat(files("dst") + " " + files("www/")).isEqualTo("index.html index.html");
    }

    @Test
    void anAtomicMirrorSharesUnchangedFilesAndKeepsOneTreeBefore() {
        String atomic = PUBLISH + "\nstatic mirror site ./www --atomic";
        mesh.shell("mkdir -p src/lib taken www.releases/2024; echo same >src/lib/same; : >taken/x");
        node.ok(atomic);
        mesh.shell("echo two >src/index.html");
        node.ok(atomic);
        String second = mesh.shell("readlink www").strip();
        mesh.shell("echo three >src/index.html");
        node.ok(atomic + "\n" + atomic);
        assertThat(describe("www/")).isEqualTo(describe("src"));
        assertThat(mesh.shell("ls -A www.releases | wc -l; cat " + second + "/index.html; stat -c %h www/lib/same"))
                .isEqualTo("3\ntwo\n2\n");
        node.run("static mirror site ./www").fails(6, "add --atomic");
        node.run("static mirror site ./taken --atomic").fails(6, "something else is there");
        node.ok("static unpublish site");
        node.run("static mirror site ./www --atomic").fails(3, "nothing is published");
        assertThat(mesh.read("www/index.html")).isEqualTo("three\n");
    }

    @Test
    void aReaderNeverSeesTwoReleasesInOneAtomicTree() {
        AtomicBoolean done = new AtomicBoolean();
        Path link = mesh.folder.resolve("www");
        Set<String> seen = ConcurrentHashMap.newKeySet();
        CompletableFuture<Void> reader = CompletableFuture.runAsync(
                () -> {
                    while (!done.get()) {
                        Set<String> contents = new HashSet<>();
                        try {
                            Path tree = link.toRealPath();
                            for (int file = 1; file <= 20; file++) {
                                contents.add(Files.readString(tree.resolve("" + file)));
                            }
                        } catch (IOException beforeTheFirstOrTwoBehind) {
                            contents.clear();
                        }
                        assertThat(contents).hasSizeLessThan(2);
                        seen.addAll(contents);
                    }
                },
                task -> new Thread(task).start());
        try {
            for (int release = 0; release < 8; release++) {
                String content = release + "\n";
                mesh.shell("for i in $(seq 20); do echo " + release + " >src/$i; done");
                node.ok(PUBLISH + "\nstatic mirror site ./www --atomic");
                TestMesh.eventually(() ->
                        assertThat(reader.isDone() || seen.contains(content)).isTrue());
            }
        } finally {
            done.set(true);
        }
        reader.join();
    }

    @ParameterizedTest
    @ValueSource(strings = {"../outside", "/etc/outside", "no/folder", "link/through", "a//b", "deep"})
    void aHostileManifestIsRefusedAndCanBePublishedOver(String given) throws IOException {
        String path = given.equals("deep") ? "d/".repeat(300) + "d" : given;
        Map<String, FileEntry> entries = new TreeMap<>(FileEntry::comparePaths);
        entries.put("", FileEntry.withoutContent("", FileEntry.Kind.FOLDER, 0755, 0));
        entries.put("link", new FileEntry("link", FileEntry.Kind.LINK, 0777, 0, 0, "..", List.of()));
        entries.put(path, FileEntry.withoutContent(path, FileEntry.Kind.FOLDER, 0755, 0));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new Manifest(new Manifest.Header(new Release(0, Instant.EPOCH, 1, 0, ""), 5, 0, List.of()), entries)
                .write(bytes);
        try (AnetClient client = node.client()) {
            client.register("", 1).put(Manifest.nameOf(RecordName.shared("site", "")), bytes.toByteArray());
        }
        node.run(MIRROR + " --outside-links").fails(6, "manifest is malformed");
        assertThat(mesh.shell("ls")).isEqualTo("a\nsrc\n");
        assertThat(node.run(PUBLISH).code()).isZero();
        node.ok(MIRROR);
        assertThat(describe("dst")).isEqualTo(describe("src"));
    }

    @Test
    void aSmallNodeDeclinesByPrefixAndListsEveryService() {
        TestNode small = mesh.node("b", node.invite());
        node.ok(PUBLISH + "\n-s 9 static put other --value 1 --replicas 1");
        small.ok(MIRROR + " --wait 1m");
        assertThat(small.ok("static list --all")).isEqualTo("1\tsite\tindex.html\t4\n9\tother\t\t1\n");
        small.run("static decline si").fails(6, "'site' 'index.html'", "--drop");
        assertThat(small.ok("static decline si --drop\nstatic decline 'a b'\nstatic decline"))
                .isEqualTo("si\na b\n");
        node.ok("static put sit --value 1\nstatic put later --value 1 --replicas 1");
        small.run(MIRROR).fails(1, "declines the key 'site'");
        small.run("static put sit --value 2").fails(6, "declines");
        assertThat(small.ok("static list --all")).isEqualTo("1\tlater\t\t1\n9\tother\t\t1\n");
        assertThat(small.ok("static decline si --undo\nstatic get sit --wait 1m\n" + MIRROR + " --wait 1m"))
                .isEqualTo("1");
    }
}
