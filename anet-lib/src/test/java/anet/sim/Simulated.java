package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The base class of simulation tests. It gives each test a {@link Simulation}, from the seed in {@code -Dseed} or a
 * fixed seed. A test also fails if any module threw, and a failure prints the command that replays it.
 */
public abstract class Simulated {
    protected final Simulation sim = new Simulation(Long.getLong("seed", 1));

    /** For a test in which a module is meant to throw. */
    protected boolean expectModuleErrors;

    @RegisterExtension
    final AfterTestExecutionCallback verdict = this::judge;

    private void judge(ExtensionContext test) {
        long errors = sim.nodes.stream().mapToLong(SimNode::moduleErrors).sum();
        if (test.getExecutionException().isPresent() || (errors > 0) != expectModuleErrors) {
            System.err.println("replay with: mvn test -Dquick -pl anet-lib -Dseed=" + sim.seed + sizes() + " -Dtest='"
                    + test.getRequiredTestClass().getSimpleName() + "#"
                    + test.getRequiredTestMethod().getName() + "'");
        }
        assertThat(errors > 0).as("modules threw %d exceptions", errors).isEqualTo(expectModuleErrors);
    }

    protected static Duration seconds(long count) {
        return Duration.ofSeconds(count);
    }

    private static String sizes() {
        return Stream.of("nodes", "rounds", "runs")
                .filter(name -> System.getProperty(name) != null)
                .map(name -> " -D" + name + "=" + System.getProperty(name))
                .collect(Collectors.joining());
    }
}
