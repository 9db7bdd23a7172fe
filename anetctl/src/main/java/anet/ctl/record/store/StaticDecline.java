package anet.ctl.record.store;

import anet.base.Failure;
import anet.base.Json;
import anet.base.SafeText;
import anet.cli.Program;
import anet.command.Target;
import anet.config.ShellWords;
import anet.ctl.command.ClientAction;
import anet.record.RecordFilter;
import anet.sdk.AnetClient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl static decline}: edits the {@code --decline} args of the static module, and saves them. */
@CommandLine.Command(
        name = "decline",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Keep no records whose primary key starts with PREFIX on this node, in any service. Without PREFIX, list the prefixes.",
            "The node does not pass such records on either. The setting is saved."
        },
        footer = {"%nExample:", "  anetctl static decline videos"})
public final class StaticDecline extends ClientAction {
    private static final String MODULE = "//CoreModule[@module='static']";
    private static final String OPTION = "--decline";

    @Parameters(index = "0", arity = "0..1", paramLabel = "PREFIX", description = "The start of the primary keys.")
    private @Nullable String prefix;

    @Option(names = "--drop", description = "Go ahead even if this node has such records, and drop its copies of them.")
    private boolean drop;

    @Option(names = "--undo", description = "Take such records again.")
    private boolean undo;

    @Override
    protected void check() throws IOException {
        super.check();
        exclusive("--drop and --undo", drop, undo);
        if (prefix == null ? drop || undo : prefix.isEmpty()) {
            throw Failure.INVALID.because("give a prefix that is not empty");
        }
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        List<String> others = new ArrayList<>();
        Set<String> prefixes = new LinkedHashSet<>();
        for (Iterator<String> words = ShellWords.split(client.configuration()
                                .get("string(" + MODULE + "/@args)")
                                .strip())
                        .iterator();
                words.hasNext(); ) {
            String word = words.next();
            if (word.equals(OPTION) || word.startsWith(OPTION + "=")) {
                prefixes.add(word.equals(OPTION) ? words.next() : word.substring(OPTION.length() + 1));
            } else {
                others.add(word);
            }
        }
        if (prefix == null) {
            for (String declined : prefixes) {
                program.stdout().line(SafeText.line(declined));
            }
            return 0;
        }
        if (undo && !prefixes.remove(prefix)) {
            throw Failure.NOT_FOUND.because("this node does not decline '" + prefix + "'");
        } else if (!undo && prefixes.add(prefix) && !drop) {
            refuseIfHeld(client, prefix);
        }
        prefixes.forEach(declined -> others.add(OPTION + "=" + declined));
        client.configuration().set(MODULE + "/@args", ShellWords.join(others), true);
        return 0;
    }

    private static void refuseIfHeld(AnetClient client, String prefix) throws IOException {
        for (Json group : Json.parse(client.status()).list("groups", Json.class)) {
            for (int service :
                    client.backup(group.text("name"), Target.ALL_SERVICES).services()) {
                client.register(group.text("name"), service)
                        .list(new RecordFilter(null, null, null, prefix), record -> {
                            throw Failure.REFUSED.because(
                                    "this node has records with that prefix, such as " + record.name(),
                                    "if other nodes have them too, add --drop");
                        });
            }
        }
    }
}
