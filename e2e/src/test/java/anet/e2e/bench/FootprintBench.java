package anet.e2e.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Installation;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class FootprintBench extends InSandbox {
    private static final Duration IDLE = Duration.ofMinutes(1);

    private Figures.Measurement millis(String expected, String... command) {
        return () -> 1000
                * Figures.seconds(() -> {
                    Process process = new ProcessBuilder(command)
                            .directory(sh.folder.toFile())
                            .start();
                    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
                            .startsWith(expected);
                    assertThat(process.waitFor()).isZero();
                });
    }

    @Test
    void startUp() throws Exception {
        sh.node("a", "");
        Files.writeString(
                sh.folder.resolve("Line.java"),
                "class Line { public static void main(String[] none) { System.out.println(\"line\"); } }");
        sh.ok("javac --release 17 Line.java");
        List<Figures> times = Figures.inTurn(
                5,
                8 * Figures.RUNS,
                millis("node", Installation.PREFIX.resolve("bin/anetctl").toString(), "--home", "a", "status"),
                millis("line", Installation.PREFIX.resolve("lib/anet/java").toString(), "Line"));
        Figures.compare("anetctl status, ms", times.get(0), "a Java program that prints a line", times.get(1));
    }

    @Test
    void idle() throws Exception {
        List<String> homes = List.of("a", "b", "c", "d");
        sh.mesh(homes.toArray(String[]::new));
        List<Long> pids = homes.stream()
                .map(home -> sh.status(home).requiredNumber("pid"))
                .toList();
        Thread.sleep(5 * IDLE.toMillis());
        List<Duration> before = pids.stream().map(FootprintBench::processorTime).toList();
        Thread.sleep(IDLE.toMillis());
        Figures percent = new Figures();
        Figures resident = new Figures();
        for (int index = 0; index < homes.size(); index++) {
            percent.add(100.0
                    * processorTime(pids.get(index)).minus(before.get(index)).toMillis()
                    / IDLE.toMillis());
            resident.add(sh.megabytes(homes.get(index), "VmRSS"));
        }
        homes.forEach(home -> assertThat(sh.states(home)).containsExactly("open", "open", "open"));
        Figures.report(
                "an idle daemon with three peers, in its sixth minute",
                "resident MB " + resident + ", percent of a core " + percent);
    }

    private static Duration processorTime(long pid) {
        return ProcessHandle.of(pid).orElseThrow().info().totalCpuDuration().orElseThrow();
    }
}
