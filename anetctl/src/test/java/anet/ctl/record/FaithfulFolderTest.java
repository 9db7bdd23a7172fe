package anet.ctl.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.config.Home;
import anet.crypto.AgeIdentity;
import anet.ctl.testing.Result;
import anet.folder.FolderListener;
import anet.folder.FolderResult;
import anet.folder.PublishOptions;
import anet.folder.PublishedFolder;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a mirror reproduces of a folder, and what a publish leaves out. */
class FaithfulFolderTest extends OnFolders {
    @Test
    void modesLinksEmptyFoldersAndTimesArrive() {
        mesh.shell(
                "cd src; mkdir priv empty v1 locked; echo k >priv/key; echo r >locked/file; chmod 700 priv; chmod 600 priv/key; chmod 555 locked; ln -s v1 current; ln -s ../index.html v1/page; touch -d 2001-02-03 empty v1; : >'\uD83D\uDE00'; : >'\uFF5E'");
        assertThat(node.ok(PUBLISH + "\n" + PUBLISH + "\n" + MIRROR + "\n" + MIRROR + " --dry-run"))
                .isEmpty();
        assertThat(describe("dst")).isEqualTo(describe("src"));
        assertThat(releases(node)).hasSize(1);

        mesh.shell(
                "cd src; chmod 755 locked; echo w >locked/new; chmod 555 locked; chmod 750 priv; chmod 640 priv/key; ln -sfn empty current; touch -d 2002-02-03 v1");
        node.ok(PUBLISH + "\n" + MIRROR);
        assertThat(describe("dst")).isEqualTo(describe("src"));

        mesh.shell("chmod 6755 src/index.html");
        node.ok(PUBLISH + "\n" + MIRROR + "\nstatic mirror site ./old --no-modes");
        assertThat(
                        mesh.shell(
                                "stat -c %a dst/index.html; mkdir -p new/d; : >new/f; stat -c %a new/d new/f >expected; stat -c %a old/priv old/priv/key | cmp - expected; chmod -R u+w src dst"))
                .isEqualTo("755\n");
    }

    @Test
    void aReplacedFileKeepsItsOwnerAndGroup() {
        assumeTrue(mesh.shell("id -u").equals("0\n"), "only root can give files away");
        node.ok(PUBLISH + "\n" + MIRROR + "\nstatic mirror site ./www --atomic");
        mesh.shell(": >got; chown 65534:65534 dst/index.html www/index.html got; echo two >src/index.html");
        node.ok(PUBLISH + "\n" + MIRROR + "\nstatic mirror site ./www --atomic\nstatic get site index.html -o ./got");
        assertThat(mesh.shell(
                        "stat -c '%u:%g' dst/index.html www/index.html got; cat dst/index.html www/index.html got"))
                .isEqualTo("65534:65534\n".repeat(3) + "two\n".repeat(3));
    }

    @Test
    void aLinkThatLeadsOutsideNeedsAnOptionAndIsNeverWrittenThrough() {
        mesh.shell("mkdir victim; cd src; ln -s ../victim up; ln -s /etc abs; ln -s . self; ln -s self/.. indirect");
        node.ok(PUBLISH);
        assertThat(node.run(MIRROR).err().lines()).hasSize(3).allMatch(line -> line.contains("--outside-links"));
        node.ok(MIRROR);
        assertThat(files("dst")).isEqualTo("index.html self");
        node.ok(MIRROR + " --outside-links\nstatic put site up/planted --value x");
        node.run(MIRROR + " --outside-links").fails(6, "'up' on its way is a symbolic link");
        mesh.shell("rm src/up; mkdir src/up; echo inside >src/up/file");
        node.ok(PUBLISH + "\n" + MIRROR + " --outside-links");
        assertThat(describe("dst") + files("victim")).isEqualTo(describe("src"));
    }

    @Test
    void aFileAndAFolderReplaceEachOtherWithoutDelete() {
        for (String edit : List.of(
                "echo file >src/x", "rm src/x; mkdir src/x; echo y >src/x/y", "rm -r src/x; echo again >src/x")) {
            mesh.shell(edit);
            node.ok("static publish ./src site\nstatic mirror site ./dst");
            assertThat(describe("dst")).isEqualTo(describe("src"));
            assertThat(node.ok("static list")).hasLineCount(2);
        }
    }

    @Test
    void whatIsExcludedIsNeitherReadNorDeleted() {
        mesh.shell(
                "mkdir -p src/.git src/logs src/sub/logs; cd src; touch .git/HEAD logs/a.log logs/keep.log sub/logs/b sub/x.tmp sub/only");
        node.ok(PUBLISH + " --exclude .git");
        mesh.shell(
                "cd src; rm -r logs; echo new >sub/x.tmp; : >sub/y.tmp; printf '\\357\\273\\277# logs\\r\\n*.log\\r\\n!keep.log\\r\\n*.tmp\\r\\n' >.anetignore; echo '!y.tmp' >sub/.anetignore");
        node.ok(PUBLISH + " --exclude .git --exclude .anetignore\n" + MIRROR);
        assertThat(files("dst") + mesh.read("dst/sub/x.tmp"))
                .isEqualTo("index.html logs logs/a.log sub sub/logs sub/logs/b sub/only sub/x.tmp sub/y.tmp");
        node.ok(PUBLISH + " --exclude '.*' --delete-excluded\n" + MIRROR);
        assertThat(files("dst")).isEqualTo("index.html sub sub/logs sub/logs/b sub/only sub/y.tmp");
        node.run(PUBLISH + " --exclude=./sub").fails(2, "would match nothing");
        node.run(PUBLISH + " --exclude 'a[b'").fails(2, "--exclude: the pattern 'a[b'");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*.o",
                "/a.o",
                "d/",
                "d/*",
                "d/**",
                "**/e",
                "d/**/a.o",
                "[a-c].?",
                "[!a].o",
                "\\#x",
                "e\n!d/e",
                "d/*\n!d/e",
                "*\n!*/\n!*.o",
                "[[:upper:]]*",
                "sp\\ ",
                "d**",
                "é?"
            })
    void patternsMeanWhatTheyMeanToGit(String patterns) throws IOException {
        assumeTrue(mesh.shell("command -v git || true").contains("git"), "git is not installed");
        mesh.shell("cd src; mkdir -p d/e/f x; touch a.o b.o d/a.o d/e/f/a.o d/e/g x/d x/e '#x' Big 'sp ' éa");
        Files.writeString(mesh.folder.resolve("src/.anetignore"), patterns + "\n");
        assertThat(node.ok("static publish ./src site --dry-run")
                        .lines()
                        .filter(line -> !line.endsWith("/"))
                        .map(line -> line.substring(4)))
                .containsExactlyInAnyOrderElementsOf(mesh.shell(
                                "git init -q --bare repo 2>/dev/null; cd src; git --git-dir ../repo --work-tree . ls-files -oz --exclude-per-directory .anetignore | tr '\\0' '\\n'")
                        .lines()
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {": >\"src/caf$(printf '\\351')\"", "mkdir -p src/$(printf '%0200d/' 1 2 3 4 5 6)"})
    void aPathThatCannotBePublishedIsNamedWithThePatternThatLeavesItOut(String setUp) {
        mesh.shell(setUp);
        Result refused = node.run(PUBLISH);
        assertThat(refused.code()).isNotZero();
        assertThat(node.ok("static list")).isEmpty();
        assertThat(node.ok(PUBLISH + refused.err().substring(refused.err().indexOf(" --exclude "))
                        + "static get site index.html"))
                .isEqualTo("one\n");
    }

    /** The listener runs between two reads of the file. */
    private FolderResult publishWhile(String edit) throws IOException {
        try (AnetClient client = node.client()) {
            return PublishedFolder.of(client.register("", 1), new Home(mesh.folder.resolve("a")), "site")
                    .reportingTo(new FolderListener() {
                        @Override
                        public void advance(long bytes) {
                            mesh.shell(edit);
                        }
                    })
                    .publish(mesh.folder.resolve("src"), new PublishOptions());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 600_000})
    void anEncoderMayCloseItsOutput(int size) throws IOException {
        mesh.shell("head -c " + size + " /dev/urandom >src/file");
        try (AnetClient client = node.client()) {
            PublishedFolder.of(client.register("", 1), new Home(mesh.folder.resolve("a")), "site")
                    .publish(
                            mesh.folder.resolve("src"), new PublishOptions().transform(List.of(), "", (file, value) -> {
                                        try (value) {
                                            file.transferTo(value);
                                        }
                                    }));
        }
        node.ok(MIRROR);
        assertThat(describe("dst")).isEqualTo(describe("src"));
    }

    @Test
    void aGrowingFileIsPublishedUpToItsSizeAndARewrittenOneKeepsItsEarlierVersion() throws IOException {
        String log = mesh.shell("rm src/*; seq 20000 | tee src/log");
        assertThat(publishWhile("echo more >>src/log").problems()).isEmpty();
        assertThat(node.ok("static get site log")).isEqualTo(log);
        mesh.shell("echo new >src/other");
        assertThat(publishWhile("date +%N | dd of=src/log conv=notrunc status=none")
                        .problems())
                .singleElement()
                .asString()
                .contains("log as it was: it changed");
        assertThat(node.ok("static get site log\nstatic get site other")).isEqualTo(log + "new\n");
    }

    @Test
    void encryptedFilesThatAreUnchangedAreNoNewVersion() throws IOException {
        AgeIdentity identity = AgeIdentity.generate(new SecureRandom());
        Files.writeString(mesh.folder.resolve("key"), identity.reveal());
        String publish = PUBLISH + " --transform zstd,age -r " + identity.recipient();
        mesh.shell("seq 100000 >src/large");
        String listed = node.ok(publish + "\nstatic list --json");
        assertThat(node.ok(publish + "\n" + publish + " --checksum\nstatic list --json"))
                .isEqualTo(listed);
        assertThat(node.ok("static get site index.html --raw").lines().findFirst())
                .contains("age-encryption.org/v1");
        assertThat(node.run(MIRROR).code()).isNotZero();
        assertThat(mesh.folder.resolve("dst")).doesNotExist();
        assertThat(node.ok(MIRROR + " -i ./key\n" + MIRROR + " -i ./key --checksum --dry-run"))
                .isEmpty();
        assertThat(describe("dst")).isEqualTo(describe("src"));
        node.run(PUBLISH).fails(6, "is encrypted", "--plaintext");
        node.ok(publish + " -r " + AgeIdentity.generate(new SecureRandom()).recipient());
        assertThat(node.ok("static diff site")).isEqualTo("change\tindex.html\nchange\tlarge\n");
        mesh.shell("rm src/large");
        assertThat(node.run("static publish ./src site --plaintext").err()).contains("'large'", "as they were stored");
        assertThat(node.ok("static get site index.html")).isEqualTo("one\n");
    }

    @Test
    void aDryRunNamesWhatPruneRemovesAndTheBackupKeepsIt() {
        node.ok(PUBLISH);
        mesh.shell("mkdir -p dst/junk; echo junk >dst/junk/file; echo mine >dst/index.html; mkdir old");
        assertThat(node.ok(MIRROR + " --prune --dry-run")).isEqualTo("put\tindex.html\ndelete\tjunk/\n");
        node.run(MIRROR + " --backup-dir ./dst/old").fails(2, "nor lie in it");
        node.run(MIRROR + " --backup-dir ./").fails(2, "neither hold");
        mesh.shell(": >\"dst/caf$(printf '\\351')\"");
        node.ok(MIRROR + " --prune --backup-dir ./old");
        assertThat(files("dst") + mesh.shell("cat old/index.html old/junk/file; stat -c %a old/junk"))
                .isEqualTo("index.htmlmine\njunk\n700\n");
        node.run("static mirror site ./ --prune").fails(6, "the node's home");
    }

    @ParameterizedTest
    @ValueSource(ints = {400_000, 524_288, 524_289})
    void aFileArrivesWhetherOrNotItFitsABatchBeforeAndAfterItsTransform(int size) {
        mesh.shell("head -c " + size + " /dev/urandom >src/file");
        for (String transform : List.of("", " --transform base64")) {
            node.ok(PUBLISH + transform + "\n" + MIRROR);
            assertThat(describe("dst")).isEqualTo(describe("src"));
            mesh.shell("rm -r dst");
        }
    }
}
