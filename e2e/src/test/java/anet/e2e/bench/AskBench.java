package anet.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import anet.e2e.support.Figures;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Installation;
import java.io.BufferedReader;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** From the start of the command to its fifth answer. Serf's goes on until its timeout, which is not counted, and its gossip may miss a node. */
class AskBench extends InSandbox {
    private static final List<String> NODES = List.of("a", "b", "c", "d", "e");

    private Figures.Measurement millis(String... command) {
        return () -> {
            for (int attempt = 0; attempt < 10; attempt++) {
                long start = System.nanoTime();
                Process process = new ProcessBuilder(command)
                        .directory(sh.folder.toFile())
                        .start();
                try (BufferedReader out = process.inputReader()) {
                    long answers = out.lines()
                            .filter(line -> line.contains("pong"))
                            .limit(NODES.size())
                            .count();
                    double millis = (System.nanoTime() - start) / 1e6;
                    assertThat(process.waitFor()).isZero();
                    if (answers == NODES.size()) {
                        return millis;
                    }
                    Figures.report("a run that is not counted", command[0] + " got " + answers + " answers");
                }
            }
            throw new AssertionError("not all nodes answer");
        };
    }

    @Test
    void fiveNodesAnswer() throws Exception {
        sh.need("serf");
        sh.mesh(NODES.toArray(String[]::new));
        List<Integer> ports = Stream.generate(sh::freePort)
                .distinct()
                .limit(2L * NODES.size())
                .toList();
        String key = sh.ok("serf keygen").strip();
        for (int index = 0; index < NODES.size(); index++) {
            sh.listening(
                    NODES.get(index),
                    1,
                    "exec anetctl --home " + NODES.get(index) + " query listen --reply 'echo pong'");
            sh.start(
                    "exec serf agent -profile=local -node=%s -encrypt=%s -bind=127.0.0.1:%d -rpc-addr=127.0.0.1:%d -retry-join=127.0.0.1:%d -retry-interval=1s -event-handler='query=echo pong'"
                            .formatted(
                                    NODES.get(index),
                                    key,
                                    ports.get(2 * index),
                                    ports.get(2 * index + 1),
                                    ports.get(0)));
        }
        String rpc = "-rpc-addr=127.0.0.1:" + ports.get(1);
        sh.eventually(
                () -> assertThat(sh.run("serf members " + rpc).out().lines()).hasSize(NODES.size()));
        List<Figures> times = Figures.inTurn(
                5,
                4 * Figures.RUNS,
                millis(Installation.PREFIX.resolve("bin/anetctl").toString(), "--home", "a", "query", "ask", "ping"),
                millis("serf", "query", rpc, "-no-ack", "-timeout=1s", "ping"));
        Figures.compare("five nodes answer a question, ms", times.get(0), "serf query", times.get(1));
    }
}
