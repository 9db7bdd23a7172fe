package anet.ctl.testing;

import static org.assertj.core.api.Assertions.assertThat;

/** How a command ended: its exit code, and what it printed. */
public record Result(String command, int code, String out, String err) {
    /** Asserts success, with nothing on stderr, and returns stdout. */
    public String ok() {
        assertThat(code + " " + err).as(command).isEqualTo("0 ");
        return out;
    }

    /** Asserts success, with or without notices on stderr, and returns stdout. */
    public String succeeds() {
        assertThat(code).as("%s%n%s", command, err).isZero();
        return out;
    }

    /** Asserts the exit code, and an error of one line and perhaps a hint, which holds each of the words. */
    public Result fails(int expected, String... words) {
        assertThat(code).as("%s%n%s", command, err).isEqualTo(expected);
        assertThat(err)
                .as(command)
                .matches("anet(d|ctl|-pack): .+\n(hint: .+\n)?")
                .contains(words);
        return this;
    }
}
