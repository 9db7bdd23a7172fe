package anet.base;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Sets up picocli parsers and words their errors, in the same way for anetd, anetctl, anet-pack and modules' args. */
public final class Parsers {
    private Parsers() {}

    /** Arguments are taken as typed, and durations, sizes and numbers are read as people write them. */
    public static CommandLine configure(CommandLine parser) {
        parser.setExpandAtFiles(false);
        parser.setOverwrittenOptionsAllowed(true);
        parser.setCaseInsensitiveEnumValuesAllowed(true);
        parser.registerConverter(Duration.class, text -> convert(text, Units::duration));
        parser.registerConverter(Path.class, text -> convert(text, Parsers::path));
        return parser;
    }

    /** Converts an option that is a number of bytes, such as {@code 64K}. */
    public static final class Size implements CommandLine.ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return Parsers.convert(text, Units::size);
        }
    }

    private static Path path(String text) {
        if (text.isEmpty()) {
            throw new IllegalArgumentException("the file name is empty");
        }
        if (!SafeText.isUnicode(text)) {
            throw new IllegalArgumentException("the file name '" + text + "' is not UTF-8");
        }
        return Path.of(text);
    }

    private static <T> T convert(String text, Function<String, T> reader) {
        try {
            return reader.apply(text);
        } catch (IllegalArgumentException e) {
            throw new CommandLine.TypeConversionException(e.getMessage());
        }
    }

    /** One line for a parse error, and the nearest valid spelling if a word was not known. */
    public static AnetException explain(ParameterException error) {
        CommandSpec command = error.getCommandLine().getCommandSpec();
        if (error instanceof CommandLine.UnmatchedArgumentException unmatched
                && !unmatched.getUnmatched().isEmpty()) {
            String word = unmatched.getUnmatched().get(0);
            if (unmatched.isUnknownOption()) {
                String option = word.split("=", 2)[0];
                List<String> valid = command.options().stream()
                        .filter(known -> !known.hidden())
                        .map(OptionSpec::longestName)
                        .toList();
                return Failure.INVALID.because("unknown option '" + option + "'", Spelling.suggest(option, valid));
            }
            if (!command.subcommands().isEmpty()) {
                return Failure.INVALID.because(
                        "unknown command '" + word + "'",
                        Spelling.suggest(word, command.subcommands().keySet()));
            }
            return Failure.INVALID.because("unexpected argument '" + word + "'");
        }
        String message = String.valueOf(error.getMessage()).replaceFirst("^Error: ", "");
        return Failure.INVALID.because(Character.toLowerCase(message.charAt(0)) + message.substring(1));
    }
}
