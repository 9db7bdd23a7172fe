package anet.ctl;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestNode;
import org.junit.jupiter.api.Test;

/** What anetctl says before it needs a daemon. */
class UsageTest extends InMesh {
    @Test
    void wrongUsageIsOneLineAndAHint() {
        TestNode a = mesh.home("a");
        a.run("statsu").fails(2, "unknown command 'statsu'", "did you mean 'status'?");
        a.run("query listen --cuont 1").fails(2, "did you mean '--count'?");
        a.run("query").fails(2, "send, listen");
        a.run("query send -s 65280 x").fails(2, "65279");
        a.run("query listen --timeout soon").fails(2, "'soon' is not a duration");
        a.run("static get").fails(2, "PRIMARY");
        assertThat(a.run("status --debug").err()).contains("\tat anet.");
        assertThat(a.ok("static put --help")).contains("Example:");
    }

    @Test
    void helpIsACommandAndAStrayVersionIsAnError() {
        TestNode a = mesh.home("a");
        assertThat(a.ok("help")).isEqualTo(a.ok("--help"));
        assertThat(a.ok("help static put")).isEqualTo(a.ok("static put --help"));
        a.run("help static putt").fails(2, "did you mean 'put'");
        a.run("static change k --value y --version 5").fails(2, "--if-version");
        assertThat(a.ok("static --version")).startsWith("anetctl ");
    }
}
