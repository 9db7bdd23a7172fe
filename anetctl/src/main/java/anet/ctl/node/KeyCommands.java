package anet.ctl.node;

import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.Failure;
import anet.base.Json;
import anet.cli.Program;
import anet.config.key.Aliases;
import anet.config.key.KeyRing;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code anetctl key}: the commands that create, show, list, export, import and delete the signing keys in the home. */
@CommandLine.Command(
        name = "key",
        description = "Make and move the keys that sign records. They are files in the home, and need no daemon.",
        subcommands = {
            KeyCommands.New.class,
            KeyCommands.Show.class,
            KeyCommands.All.class,
            KeyCommands.Export.class,
            KeyCommands.Import.class,
            KeyCommands.Delete.class
        },
        footer = {"%nExample:", "  anetctl key new releases > releases.pub"})
public final class KeyCommands {
    static void print(String name, VerifyingKey key, boolean json, Program program) throws IOException {
        program.stdout()
                .line(json ? new Json().put("name", name).put("public", key).toString() : name + "\t" + key);
    }

    private abstract static class OnKey implements Program.Action {
        @Parameters(index = "0", paramLabel = "NAME", description = "The key's name on this node.")
        String name = "";

        abstract void run(Program program, KeyRing keys) throws IOException;

        final void add(KeyRing keys, SigningKey key) throws IOException {
            Aliases aliases = new Aliases(keys.home());
            if (aliases.has(name) && !aliases.resolve(name).equals(key.verifyingKey())) {
                throw Failure.REFUSED.because(
                        "'" + name + "' is an alias of another key",
                        "'anetctl alias remove " + name + "' frees the name");
            }
            keys.add(name, key);
        }

        @Override
        public final int run(Program program) throws IOException {
            run(program, new KeyRing(program.home()));
            return 0;
        }
    }

    @CommandLine.Command(
            name = "new",
            description = "Make a key, and print its public key.",
            footer = {"%nExample:", "  anetctl key new releases"})
    static final class New extends OnKey {
        @Override
        void run(Program program, KeyRing keys) throws IOException {
            SigningKey key = SigningKey.generate(new SecureRandom());
            add(keys, key);
            program.stdout().line(key.verifyingKey().toString());
        }
    }

    @CommandLine.Command(
            name = "show",
            description = "Print a key's public key.",
            footer = {"%nExample:", "  anetctl key show releases"})
    static final class Show extends OnKey {
        @Override
        void run(Program program, KeyRing keys) throws IOException {
            program.stdout().line(keys.get(name).verifyingKey().toString());
        }
    }

    @CommandLine.Command(
            name = "export",
            description = "Print a key's secret, for a backup or another node.",
            footer = {"%nExample:", "  anetctl key export releases | ssh build anetctl key import releases"})
    static final class Export extends OnKey {
        @Override
        void run(Program program, KeyRing keys) throws IOException {
            program.stdout().write(KeyRing.format(keys.get(name)).getBytes(US_ASCII));
        }
    }

    @CommandLine.Command(
            name = "import",
            description = "Add an exported key. No key is ever replaced.",
            footer = {"%nExample:", "  anetctl key import releases < releases.secret"})
    static final class Import extends OnKey {
        @Parameters(index = "1", arity = "0..1", paramLabel = "FILE", description = "The exported key (stdin).")
        private Path file = Path.of("-");

        @Override
        void run(Program program, KeyRing keys) throws IOException {
            add(keys, KeyRing.parse(program.readText(file)));
        }
    }

    @CommandLine.Command(
            name = "delete",
            description = "Delete a key for good. Without a copy, what it has signed can never be changed again.",
            footer = {"%nExample:", "  anetctl key delete releases"})
    static final class Delete extends OnKey {
        @Override
        void run(Program program, KeyRing keys) throws IOException {
            keys.delete(name);
        }
    }

    @CommandLine.Command(
            name = "list",
            description = "Print each key's name and public key, with a tab between.",
            footer = {"%nExample:", "  anetctl key list --json"})
    static final class All implements Program.Action {
        @Option(names = "--json", description = "One JSON object a line.")
        private boolean json;

        @Override
        public int run(Program program) throws IOException {
            KeyRing keys = new KeyRing(program.home());
            for (String name : keys.names()) {
                print(name, keys.get(name).verifyingKey(), json, program);
            }
            return 0;
        }
    }
}
