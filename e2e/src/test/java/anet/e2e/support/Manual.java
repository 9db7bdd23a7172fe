package anet.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The examples in the README and docs/, so that tests run them as they stand. A page is named by its path in the checkout. */
public final class Manual {
    private static final String SHELL_LANGUAGES = "sh|crontab|console";

    private Manual() {}

    /** The blocks of a language, but for those that follow a line {@code <!-- not run: REASON -->}. */
    public static List<String> blocks(String page, String language) throws IOException {
        return Pattern.compile("(?ms)^(<!-- not run: [^\n]+ -->\n)?( *)```(?:" + language + ")\n(.*?)^\\2```")
                .matcher(Files.readString(Installation.CHECKOUT.resolve(page)))
                .results()
                .filter(found -> found.group(1) == null)
                .map(found -> found.group(3).replaceAll("(?m)^" + found.group(2), ""))
                .toList();
    }

    public static List<String> shellBlocks(String page) throws IOException {
        return blocks(page, SHELL_LANGUAGES);
    }

    /** The commands of a page's shell blocks. The count makes a test fail when the page gets a command that it does not run. */
    public static Commands commands(String page, int count) throws IOException {
        // A command ends at a line end outside quotes.
        List<String> commands = Pattern.compile("(?m)^(?:[^#'\"\n]|'[^']*'|\"[^\"]*\")+")
                .matcher(String.join("", shellBlocks(page)))
                .results()
                .map(found -> found.group().strip())
                .toList();
        assertThat(commands).as(page).hasSize(count);
        return new Commands(commands);
    }

    /** A page's commands, in which a test can replace the placeholders, hosts and ports. */
    public record Commands(List<String> all) {
        public Commands then(Commands further) {
            return new Commands(
                    Stream.concat(all.stream(), further.all.stream()).toList());
        }

        /** @param replacements pairs of a text that the command must hold, and what takes its place */
        public String get(int index, String... replacements) {
            String command = all.get(index);
            for (int pair = 0; pair < replacements.length; pair += 2) {
                assertThat(command).contains(replacements[pair]);
                command = command.replace(replacements[pair], replacements[pair + 1]);
            }
            return command;
        }
    }
}
