package anet.ctl;

import static anet.ctl.testing.TestMesh.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.RunningCommand;
import anet.ctl.testing.TestNode;
import anet.record.RecordFilter;
import anet.sdk.AnetClient;
import anet.sdk.RecordWatch;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** {@code --reconnect}, and {@code static watch --existing}. */
class ReconnectTest extends InMesh {
    @Test
    void aWatchReportsWhatChangedWhileItsDaemonWasDown() {
        TestNode a = mesh.node("a");
        TestNode b = mesh.node("b", a.invite());
        a.ok("static put same --value 1\nstatic put changed --value 1\nstatic put gone --value 1 --replicas 1");
        b.stop();
        RunningCommand watch = b.background("static watch --existing --reconnect --count 7");
        eventually(() -> assertThat(watch.err()).contains("no daemon is running", "waiting for it"));
        b.start();
        eventually(() -> assertThat(watch.out().lines()).hasSize(3));
        b.stop();
        a.ok("static put changed --value 22\nstatic delete gone\nstatic put new --value 333");
        b.start();
        eventually(() -> assertThat(watch.out().lines()).hasSize(6));
        a.ok("static put last --value 4444");
        assertThat(watch.finish().succeeds().lines())
                .containsExactlyInAnyOrder(
                        "put\tchanged\t\t1",
                        "put\tgone\t\t1",
                        "put\tsame\t\t1",
                        "put\tchanged\t\t2",
                        "delete\tgone\t\t0",
                        "put\tnew\t\t3",
                        "put\tlast\t\t4");
    }

    @Test
    void aResumedWatchFindsChangesThatItsClientNeverHeardOf() throws IOException {
        TestNode a = mesh.node("a");
        a.ok(
                "static put same --value 1\nstatic put changed --value 1\nstatic put gone --value 1\nstatic put declined --value 1");
        RecordWatch watch = new RecordWatch("", 1, RecordFilter.ALL, false);
        try (AnetClient client = a.client()) {
            watch.resume(client);
        }
        a.ok(
                "static put changed --value 2\nstatic delete gone\nstatic put brief --value 1\nstatic delete brief\nstatic decline declined --drop");
        List<String> changes = new ArrayList<>();
        try (AnetClient client = a.client()) {
            watch.resume(client);
            for (var next = watch.next(Duration.ZERO); next.isPresent(); next = watch.next(Duration.ZERO)) {
                changes.add(next.get().kind() + " " + next.get().record().name().primary());
            }
        }
        assertThat(changes).containsExactly("PUT changed", "DELETE gone", "DELETE declined");
    }

    @Test
    void countsRunOnAcrossARestartAndATimeoutIncludesTheWait() {
        TestNode a = mesh.node("a");
        RunningCommand listener = a.listening(1, "query listen --reconnect --count 2");
        a.ok("query send one");
        eventually(() -> assertThat(listener.out()).isEqualTo("one\n"));
        a.stop();
        assertThat(a.run("query listen --reconnect --timeout 300ms").code()).isEqualTo(5);
        RunningCommand status = a.background("status --watch 100ms --count 2 --json --reconnect");
        a.start();
        eventually(() -> assertThat(a.status().list("services", Long.class)).contains(1L));
        a.ok("query send two");
        assertThat(listener.finish().succeeds()).isEqualTo("one\ntwo\n");
        assertThat(listener.err()).containsOnlyOnce("waiting for it");
        assertThat(status.finish().succeeds().lines()).hasSize(2);
        a.run("static mirror k ./m --reconnect").fails(2, "--follow");
        a.run("twdt listen --reconnect").fails(2, "--key");
    }
}
