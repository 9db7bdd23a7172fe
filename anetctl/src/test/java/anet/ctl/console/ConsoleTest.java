package anet.ctl.console;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestNode;
import org.junit.jupiter.api.Test;

/** The console on a pipe. Each line builds only the part of the command model that it names. */
class ConsoleTest extends InMesh {
    @Test
    void eachLineFindsItsCommandOrItsHelp() {
        TestNode a = mesh.node("a");
        assertThat(a.run(
                                "console",
                                "-s 2 static put k --value v\nregister 7\nanetctl static get -s 2 k\nquit\nstatus\n")
                        .ok())
                .isEqualTo("v");
        assertThat(a.run("console", "help\n").ok())
                .contains("\n  static ", "\n  register ")
                .doesNotContain("\n  console ");
        assertThat(a.run("console", "help twdt open\n").ok()).contains("anetctl twdt open");
        assertThat(a.run("console", "help static putt\n").err())
                .contains("unknown command 'putt'", "did you mean 'put'?");
        assertThat(a.run("console", "regster 7\n").err()).contains("did you mean 'register'?");
    }

    @Test
    void aLineThatEndsInABackslashGoesOn() {
        TestNode a = mesh.node("a");
        assertThat(a.run("console", "static put k \\\r\n  --value v\\\\\n# comment \\\nstatic get k\nstatic list\n")
                        .ok())
                .isEqualTo("v\\k\t\t2\n");
        a.run("console", "static put \\\nj --value v\nstatic put --value v \\\n")
                .fails(2, "standard input:3", "backslash");
    }
}
