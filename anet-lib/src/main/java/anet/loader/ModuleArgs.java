package anet.loader;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parsers;
import anet.module.AnetModule;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/**
 * Sets the fields of a module that have picocli's annotations from the words of its {@code args}, and has the module
 * check them. It also lists a module's options, for {@code anetd modules}.
 */
public final class ModuleArgs {
    private ModuleArgs() {}

    static void parse(AnetModule module, List<String> args) throws AnetException {
        CommandLine parser = parser(module);
        try {
            parser.parseArgs(args.toArray(String[]::new));
        } catch (ParameterException e) {
            AnetException problem = Parsers.explain(e);
            throw Failure.INVALID.because(
                    "args of module '" + module.name() + "': " + problem.getMessage(), problem.hint());
        }
        module.checkArgs();
    }

    /** Each option as {@code --name=LABEL}, with its description. */
    public static Map<String, String> describe(AnetModule module) {
        Map<String, String> options = new LinkedHashMap<>();
        for (OptionSpec option : parser(module).getCommandSpec().options()) {
            String usage = option.longestName() + (option.arity().max() == 0 ? "" : "=" + option.paramLabel());
            options.put(usage, String.join(" ", option.description()));
        }
        return options;
    }

    private static CommandLine parser(AnetModule module) {
        return Parsers.configure(new CommandLine(CommandSpec.forAnnotatedObjectLenient(module)));
    }
}
