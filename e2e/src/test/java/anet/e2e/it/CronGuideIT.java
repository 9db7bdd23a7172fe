package anet.e2e.it;

import static org.assertj.core.api.Assertions.assertThat;

import anet.config.ShellWords;
import anet.e2e.support.InSandbox;
import anet.e2e.support.Installation;
import anet.e2e.support.Manual;
import java.io.IOException;
import java.nio.file.Files;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Runs every line of docs/guides/publish-a-site-from-cron.md, as the user whom its block names, with the environment that cron gives. */
class CronGuideIT extends InSandbox {
    private static final Pattern BLOCK =
            Pattern.compile("```(sh|crontab)\n# (publisher|reader)\n(.*?)```", Pattern.DOTALL);

    @Test
    void itsLinesWorkAndAreSilent() throws IOException {
        sh.ok(
                "for user in publisher reader; do mkdir $user; ln -s \"$ANET_PREFIX\" $user/.local; done; mkdir -p publisher/site/css; echo page >publisher/site/index.html; echo style >publisher/site/css/a.css; echo secret >publisher/app.env");
        sh.ok("anetd init --home publisher/.anet --listen 127.0.0.1:0");
        String guide = Files.readString(Installation.CHECKOUT.resolve("docs/guides/publish-a-site-from-cron.md"));
        int blocks = 0;
        for (Matcher block = BLOCK.matcher(guide); block.find(); blocks++) {
            for (String line : block.group(3).lines().toList()) {
                assertThat(line).as("cron ends a command at a percent sign").doesNotContainPattern("(?<!\\\\)%");
                String command = block.group(1).equals("sh")
                        ? line
                        : line.replaceFirst("^(@\\w+|(\\S+ +){4}\\S+) +", "").replace("\\%", "%");
                assertThat(sh.ok("cd " + block.group(2) + "; env -i HOME=\"$PWD\" PATH=/usr/bin:/bin /bin/sh -c "
                                + ShellWords.quote(command)))
                        .isEmpty();
                afterLine(command);
            }
        }
        assertThat(Manual.shellBlocks("docs/guides/publish-a-site-from-cron.md"))
                .hasSize(blocks);
        assertThat(blocks).isEqualTo(guide.split("```", -1).length / 2);
        assertThat(
                        sh.ok(
                                "diff -r publisher/site reader/www; cmp publisher/app.env reader/app.env; cat reader/deploys.log | wc -l; cat reader/disks.json | wc -l; anet-pack inspect reader/store.pack; rm */.local"))
                .isEqualTo("1\n1\nzstd\n");
    }

    /** What the guide leaves to the reader: carrying files over, and the time between two jobs. */
    private void afterLine(String command) {
        if (command.equals("~/.local/bin/anetd --detach") && !Files.exists(sh.folder.resolve("reader/.anet"))) {
            sh.ok("anetctl --home publisher/.anet invite | anetd init --home reader/.anet --no-listen --join-file -");
        }
        sh.ok("cp -n publisher/*.pub reader/ 2>/dev/null || true; cp -n reader/*.pub publisher/ 2>/dev/null || true");
        if (command.contains("static p")) {
            sh.eventually(() -> assertThat(sh.status("reader/.anet")
                            .object("modules")
                            .object("static")
                            .requiredNumber("records"))
                    .isEqualTo(sh.status("publisher/.anet")
                            .object("modules")
                            .object("static")
                            .requiredNumber("records")));
        }
    }
}
