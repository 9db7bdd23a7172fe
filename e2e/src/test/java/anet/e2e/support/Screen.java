package anet.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import anet.config.ShellWords;

/** A real terminal: keys in, screen out. Its tmux server is a job of the sandbox, and ends with it. */
public final class Screen {
    private static final String TMUX = "tmux -u -f /dev/null -S tmux.sock ";

    private final Sandbox sh;

    public Screen(Sandbox sh, String command) {
        this.sh = sh;
        sh.need("tmux");
        sh.start("unset NO_COLOR; SHELL=/bin/sh exec " + TMUX + "-D");
        sh.eventually(() -> assertThat(sh.folder.resolve("tmux.sock")).exists());
        tmux("new-session -d -x 100 -y 30 "
                + ShellWords.quote("trap : INT; " + command + "; echo exit code $?; exec cat"));
    }

    public String tmux(String arguments) {
        return sh.ok(TMUX + arguments);
    }

    public Screen type(String text) {
        tmux("send-keys -l -- " + ShellWords.quote(text));
        return this;
    }

    public Screen shows(String... patterns) {
        for (String pattern : patterns) {
            sh.eventually(() -> assertThat(tmux("capture-pane -p")).containsPattern("(?m)" + pattern));
        }
        return this;
    }
}
