package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import anet.config.Home;
import anet.config.key.KeyRing;
import anet.crypto.SigningKey;
import anet.ctl.testing.Result;
import anet.e2e.support.Job;
import anet.e2e.support.Manual;
import anet.e2e.support.OnThreeNodes;
import anet.e2e.support.Sshd;
import java.io.IOException;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The submitter is on a, and the workers are on b and c. Two of them last for the whole class. */
@Order(1)
class BatchIT extends OnThreeNodes {
    private final Map<String, String> keys = new HashMap<>();
    private Job first;

    @BeforeAll
    void startTwoWorkers() throws IOException {
        for (String name : List.of(
                "me", "other", "stranger", "first", "second", "killed", "frozen", "returning", "stopped", "ssh")) {
            SigningKey key = SigningKey.generate(new SecureRandom());
            keys.put(name, key.verifyingKey().toString());
            for (String home : List.of("a", "b", "c")) {
                new KeyRing(new Home(sh.folder.resolve(home))).add(name, key);
            }
        }
        first = work("b", "first");
        work("c", "second");
    }

    private Job work(String home, String name) {
        return sh.channelListener(
                home,
                "WORKER=" + name + " exec anetctl --home " + home + " batch work --hops 0 --slots 2 --dir " + name
                        + " --key " + name + " --allow " + keys.get("me") + " --allow " + keys.get("other"));
    }

    /** Runs a submitter in this JVM, for a test that neither kills it nor pipes it. */
    private Result submit(String command, String key, String... workers) {
        return sh.home("a").run(arguments(command, key, workers));
    }

    private String batch(String command, String key, String... workers) {
        return "anetctl --home a " + arguments(command, key, workers);
    }

    private String arguments(String command, String key, String... workers) {
        return "batch " + command + " --hops 0 --key " + key
                + Arrays.stream(workers)
                        .map(name -> " --worker " + keys.get(name))
                        .collect(Collectors.joining());
    }

    private String run(String options, String... workers) {
        return batch("run " + options, "me", workers);
    }

    private void write(String file, String text) throws IOException {
        Files.writeString(sh.folder.resolve(file), text);
    }

    /** A job that lasts, and has written down two children of which one has lost its parent. */
    private static String lasting(String name) {
        return "(sleep 600 & echo $! >../" + name + ".pids); sleep 600 & echo $! >>../" + name + ".pids; wait\n";
    }

    private void awaitLiving(String name, int count) {
        sh.eventually(() -> assertThat(sh.run("test $(wc -l <" + name + ".pids) = 2; for pid in $(cat " + name
                                + ".pids); do grep -qs '^State:.[^Z]' /proc/$pid/status && echo alive; done; echo seen")
                        .out())
                .isEqualTo("alive\n".repeat(count) + "seen\n"));
    }

    @Test
    @Tag("long")
    void aThousandJobsOutlastAKilledAndAFrozenWorker() throws IOException {
        Job killed = work("b", "killed");
        Job frozen = work("c", "frozen");
        write(
                "thousand",
                IntStream.range(0, 1000)
                        .mapToObj(job -> (job < 400
                                        ? ""
                                        : "touch ../at-$WORKER; for i in $(seq 600); do [ -e ../go ] && break; sleep 0.2; done; ")
                                + "echo " + job + "\n")
                        .collect(Collectors.joining()));
        Job submitter = sh.start(run("thousand", "first", "killed", "frozen"));
        sh.eventually(() -> sh.ok("ls at-first at-killed at-frozen"));
        sh.ok("kill -KILL " + killed.process.pid() + "; kill -STOP " + frozen.process.pid() + "; touch go");
        Result result = submitter.finish();
        frozen.kill();
        assertThat(result.code()).as(result.err()).isZero();
        assertThat(result.out().lines().map(Integer::valueOf).sorted().toList())
                .isEqualTo(IntStream.range(0, 1000).boxed().toList());
        assertThat(result.err())
                .contains("lost worker " + keys.get("killed"), keys.get("frozen") + " is silent")
                .hasLineCount(2);
    }

    @Test
    void onlyAnAllowedKeyRunsAnything() throws IOException {
        write("forbidden", "touch ../trespassed\n");
        submit("run ./forbidden", "stranger", "first", "second").fails(6, "does not allow");
        submit("kill ''", "stranger", "first").fails(6, "does not allow");
        sh.home("b").run("batch work --key first").fails(2, "--allow is required");
        submit("run ./forbidden --wait 1s", "me", "stranger").fails(3, "no worker was found");
        assertThat(sh.folder.resolve("trespassed")).doesNotExist();
        assertThat(first.err()).doesNotContain("trespassed");
    }

    @Test
    @Tag("long")
    void bothSidesWriteHeavilyAndLargeOutputsWaitOnDisk() throws IOException {
        write(
                "heavy",
                "sleep 1; head -c 100M /dev/zero\n"
                        + IntStream.range(0, 200)
                                .mapToObj(job -> "yes " + job + " | head -c 200K # " + "x".repeat(60_000) + "\n")
                                .collect(Collectors.joining()));
        assertThat(sh.ok("mkdir spool; TMPDIR=spool ANET_JAVA_OPTS=-Xmx96m " + run("heavy --keep-order", "first")
                        + " | cksum; ls spool"))
                .isEqualTo(sh.ok("tail -n +2 heavy | { head -c 100M /dev/zero; sh; } | cksum"));
    }

    @Test
    void eachFormHasEachOutputWholeAndFailuresAreListed() throws IOException {
        write(
                "forms",
                "\uFEFF# a comment\r\nsleep 0.3; echo Grüße $ANET_JOB\r\n\r\n  printf '\\377\\0'\r\necho half; echo why >&2; exit 3");
        String listed = "anetctl: job 2 exited 3: echo half; echo why >&2; exit 3\n";
        Result ordered = submit("run ./forms --keep-order", "me", "first");
        assertThat(List.of(ordered.code(), ordered.out(), ordered.err()))
                .containsExactly(1, "Grüße 0\n\uFFFD\0half\n", "why\n" + listed);
        assertThat(first.err()).contains("job 0 of " + keys.get("me") + ": sleep 0.3; echo Grüße $ANET_JOB\n");

        Result json = sh.run("iconv -f UTF-8 -t UTF-16LE forms | " + run("- --json", "first") + " | sort");
        assertThat(json.err()).isEqualTo(listed);
        List<String> fields = new ArrayList<>();
        for (String line : json.out().lines().toList()) {
            Json job = Json.parse(line);
            assertThat(job.text("worker")).isEqualTo(keys.get("first"));
            assertThat(job.requiredNumber("millis")).isGreaterThanOrEqualTo(job.requiredNumber("job") == 0 ? 300 : 0);
            fields.add(Stream.of("exitCode", "stdout", "stdoutBase64", "stderr")
                    .map(job::text)
                    .collect(Collectors.joining("|")));
        }
        assertThat(fields).containsExactly("0|Grüße 0\n||", "0||/wA=|", "3|half\n||why\n");

        assertThat(sh.ok("printf 'true\\nsleep 0.3; printf ab\\n' | " + run("- --framed", "first")
                        + " | od -An -tx1 | tr -d ' \\n'"))
                .isIn("0000000000000000" + "01000000020000006162", "01000000020000006162" + "0000000000000000");
        sh.run("{ printf ': '; head -c 131070 /dev/zero | tr '\\0' x; } | " + run("-", "first"))
                .fails(6, "-:1: the line is over the limit");
        sh.run("printf 'true\\necho \\374\\n' | " + run("-", "first")).fails(2, "-:2: the line is not UTF-8");
    }

    @Test
    void aJobRunsAgainElsewhereUpToItsRetries() throws IOException {
        write("picky", "test $WORKER = second && echo fine\n".repeat(6) + "echo x >>../runs; echo last; false\n");
        Result result = submit("run ./picky --retries 1 --keep-order", "me", "first", "second");
        assertThat(result.fails(1, "job 6 exited 1").out()).isEqualTo("fine\n".repeat(6) + "last\n");
        assertThat(sh.read("runs")).isEqualTo("x\nx\n");

        write("slow", lasting("slow"));
        submit("run ./slow --retries 0 --timeout 1s", "me", "first").fails(1, "job 0 timed out");
        awaitLiving("slow", 0);
    }

    @Test
    void filesAreShippedOnceAndAgainOnlyWhenTheyHaveChanged() throws IOException {
        write(
                "uses",
                "./bin/show; echo spoilt >data; [ -e ../../../once ] && rm data && mkdir data; touch ../../../once\n");
        sh.ok("mkdir -p files/bin; echo 'cat data' >files/bin/show; chmod +x files/bin/show; echo one >files/data");
        Supplier<String> uses = () -> submit("run ./uses --with ./files --joblog ./files/log", "me", "first")
                .ok();
        assertThat(uses.get() + sh.ok("touch files/data") + uses.get() + uses.get())
                .isEqualTo("one\none\none\n");
        assertThat(first.err()).containsOnlyOnce("receiving files");
        assertThat(sh.ok("echo two >files/data") + uses.get()).isEqualTo("two\n");
        submit("run ./uses --with ./", "me", "first").fails(6, "holds the node's home");
    }

    @Test
    void anInterruptedRunLeavesNoJobBehindAndIsResumed() throws IOException {
        write(
                "resumed",
                "echo zero\nexit 4\n[ -e ../again ] && echo two && exit; " + lasting("resumed") + "echo three\n");
        Job submitter = sh.start("exec " + run("resumed --keep-order --retries 0 --joblog log", "first"));
        awaitLiving("resumed", 2);
        sh.eventually(() -> assertThat(sh.read("log")).hasLineCount(3));
        submitter.kill();
        awaitLiving("resumed", 0);

        Result second = sh.run("touch again; printf '3\\tcut sh' >>log; "
                + run("resumed --keep-order --joblog log --resume", "first"));
        assertThat(submitter.out()
                        + second.fails(1, "job 1 failed in an earlier run").out())
                .isEqualTo("zero\ntwo\nthree\n");
        assertThat(sh.ok("cut -f1,7 log | xargs")).isEqualTo("Seq Exitval 1 0 2 4 3 0 4 0\n");
        sh.run("tail -n +2 resumed | " + run("- --joblog log --resume", "first"))
                .fails(2, "log:2: job 0 is another command now");
        submit("run ./resumed --joblog ./resumed", "me", "first").fails(2, "not a job log");
    }

    @Test
    void findAndKillTouchOnlyTheCallersMatchingJobs() throws IOException {
        write("mine", lasting("doomed") + "until [ -e ../spare ]; do sleep 0.05; done; echo spared\n");
        write("theirs", lasting("doomed-too"));
        Job mine = sh.start(run("mine", "first"));
        Job theirs = sh.start("exec " + batch("run theirs", "other", "second"));
        awaitLiving("doomed", 2);
        awaitLiving("doomed-too", 2);
        assertThat(submit("find doomed", "me", "first", "second").ok())
                .hasLineCount(1)
                .startsWith(keys.get("first") + "\t0\t")
                .endsWith(lasting("doomed"));
        assertThat(submit("kill doomed", "me", "first", "second").ok()).hasLineCount(1);
        awaitLiving("doomed", 0);
        awaitLiving("doomed-too", 2);
        sh.ok("touch spare");
        submit("kill doomed", "me", "first").fails(3, "no running job");
        assertThat(mine.finish().fails(1, "job 0 was killed").out()).isEqualTo("spared\n");
        theirs.kill();
        awaitLiving("doomed-too", 0);
    }

    @Test
    void aStragglerIsRepeatedAndTheLoserKilledUnderAProgressBar() throws IOException {
        sh.need("script");
        write("straggling", "echo quick\nmkdir ../tried 2>/dev/null || { echo repeated; exit; }; " + lasting("loser"));
        String screen =
                sh.ok("script -qec '" + run("straggling --speculate", "first", "second") + "' /dev/null </dev/null");
        assertThat(screen).contains("50%  1 of 2 jobs").containsOnlyOnce("repeated");
        awaitLiving("loser", 0);
    }

    @Test
    void aStoppedWorkerEndsItsJobsAndIsDialledAgain() throws IOException {
        write("patient", "[ -e ../back ] && echo done && exit; " + lasting("orphan"));
        Job worker = work("c", "returning");
        Job submitter = sh.start(run("patient --wait 2m", "returning"));
        awaitLiving("orphan", 2);
        worker.process.destroy();
        awaitLiving("orphan", 0);
        worker.finish();
        sh.ok("touch back");
        work("c", "returning");
        Result result = submitter.finish();
        assertThat(result.code() + result.out()).isEqualTo("0done\n");
    }

    @Test
    void theManualsFirstExampleWorks() throws IOException {
        Manual.Commands manual = Manual.commands("docs/reference/batch.md", 7);
        String onA = "export ANET_HOME=$PWD/a; cd scenes; ";
        String onC = "export ANET_HOME=$PWD/c; ";
        sh.ok("mkdir -p scenes/scene; echo 'echo $2' >scenes/scene/render; chmod +x scenes/scene/render");
        // This class has a key named me already.
        String submitter = sh.ok(onA + manual.get(0, " me", " artist")).strip();
        String address = sh.ok(onC + manual.get(1)).strip();
        Job worker = sh.channelListener("c", onC + "exec " + manual.get(2, "MY_PUBLIC", submitter));
        String frames = sh.run(onA + manual.get(3, "1000", "20") + "; "
                        + manual.get(4, " me", " artist", " --worker ADDRESS2", "", "ADDRESS", address))
                .succeeds();
        assertThat(frames.lines().map(Integer::valueOf).sorted().toList())
                .isEqualTo(IntStream.rangeClosed(1, 20).boxed().toList());
        worker.kill();
    }

    @Test
    void gnuParallelRunsOverSshAsTheManualShows() throws IOException {
        sh.need("parallel", "rsync", "ssh", "/usr/sbin/sshd");
        Manual.Commands manual = Manual.commands("docs/reference/batch.md", 7);
        String ssh = Sshd.start(sh);
        Sshd.setHome(sh, "remote");
        write("a.log", "line\n");
        sh.channelListener(
                "c",
                "ANET_HOME=c "
                        + manual.get(
                                5, "MY_PUBLIC", keys.get("me"), ":22", ":" + ssh.substring(ssh.lastIndexOf(' ') + 1))
                        + " --hops 0");
        write(
                "ssh.config",
                Manual.blocks("docs/reference/batch.md", "ssh-config")
                        .get(0)
                        .replace("ADDRESS", keys.get("ssh") + " --home a --hops 0"));
        String client = ssh.replace("-F /dev/null", "-F ssh.config -o LogLevel=ERROR -o ControlPath=master");
        // One connection serves the many logins of GNU parallel.
        sh.start("exec " + client + " -MN lab1");
        sh.eventually(() -> assertThat(sh.folder.resolve("master")).exists());

        sh.ok("export PARALLEL=--will-cite PARALLEL_SSH='" + client + "'; " + manual.get(6));
        assertThat(sh.ok("zcat a.log.gz; ls remote")).isEqualTo("line\n");
        assertThat(sh.ok("parallel --will-cite -k -S '2/" + client
                        + " lab1' 'echo {} ${SSH_CONNECTION:+remote}' ::: 1 2"))
                .isEqualTo("1 remote\n2 remote\n");
    }

    @Test
    void aJobMayReopenItsOutputsAndLeaveAChildBehindAndTheLogMayGoToStdout() throws IOException {
        write(
                "reopening",
                "echo 1; echo 2 >/dev/stdout; echo 3; echo a >/dev/stderr; echo b >/dev/stderr; sleep 600 & echo $! >../left\n");
        Result result =
                sh.run(run("reopening --joblog /dev/stdout", "first") + " >both; kill $(cat left); cut -f1 both");
        assertThat(result.code() + result.out() + result.err()).isEqualTo("0Seq\n1\n2\n3\n1\na\nb\n");
    }

    @Test
    void whenItsDaemonStopsAWorkerExitsFourAndTheSubmitterSaysWhatIsLeft() throws IOException {
        sh.node("d", "--no-discovery" + sh.joining("a"));
        sh.ok("cp -R a/keys d");
        Job worker = work("d", "stopped");
        write("unfinished", lasting("unfinished") + "exit 4\ntouch ../reached; sleep 600\n");
        Job submitter = sh.start(run("unfinished --keep-order --retries 1 --wait 4s", "stopped"));
        awaitLiving("unfinished", 2);
        sh.eventually(() -> sh.ok("ls reached"));
        sh.ok("anetd --home d stop");
        assertThat(worker.finish().code()).isEqualTo(4);
        awaitLiving("unfinished", 0);
        Result result = submitter.finish();
        assertThat(result.code()).isOne();
        assertThat(result.err()).contains("lost worker", "jobs left: 3").doesNotContain("is silent");
    }
}
