package anet.ctl.record;

import anet.base.AnetException;
import anet.base.Failure;
import anet.cli.Program;
import anet.command.Event;
import anet.ctl.command.Deadline;
import anet.ctl.command.ReconnectOption;
import anet.ctl.command.ShellCommand;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.sdk.AnetClient;
import anet.sdk.Download;
import anet.sdk.RecordWatch;
import anet.sdk.Service;
import anet.transform.pipeline.ValueDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl static watch}: prints each change to the matching records, or runs a shell command for it. */
@CommandLine.Command(
        name = "watch",
        sortOptions = false,
        abbreviateSynopsis = true,
        description =
                "Print each change from now on: put, delete or expire, then the record as list prints it. Exits 1 if it missed any or a command failed.",
        footer = {"%nExample:", "  anetctl static watch --primary motd --exec 'cat > /etc/motd'"})
final class StaticWatch extends ListingAction {
    @Option(
            names = "--exec",
            paramLabel = "COMMAND",
            description =
                    "Run the shell command for each change, with the current value on stdin, and ANET_EVENT, ANET_SERVICE, ANET_PRIMARY, ANET_SECONDARY, ANET_PUBLISHER and ANET_VERSION set.")
    private @Nullable String command;

    @Option(names = "--count", paramLabel = "N", description = "Stop after N changes.")
    private @Nullable Long count;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "Stop after this long; before --count, it exits 5.")
    private @Nullable Duration timeout;

    @Mixin
    private final ValueOptions valueOptions = new ValueOptions();

    @Option(names = "--existing", description = "Begin with a put for each record that is there.")
    private boolean existing;

    @Mixin
    final ReconnectOption reconnect = new ReconnectOption();

    /** Only with --existing or --reconnect, since it keeps every record's name in memory. */
    private @Nullable RecordWatch resumable;

    private Deadline deadline = new Deadline(null);

    /** A change whose value could not be read as the daemon went; it is shown after reconnecting. */
    private Event.@Nullable Changed interrupted;

    private long seen;
    private boolean failed;

    @Override
    protected void check() throws IOException {
        super.check();
        exclusive("--json and --exec", json, command != null);
        positive("--count", count);
        resumable = existing || reconnect.given ? new RecordWatch(group(), service(), filter(), existing) : null;
        deadline = new Deadline(timeout);
    }

    @Override
    protected void waiting(AnetException cause, boolean first) throws IOException {
        deadline.checkWhileWaiting(cause);
        super.waiting(cause, first);
    }

    @Override
    protected int run(Program program, AnetClient client) throws IOException {
        ValueDecoder decoder = valueOptions.decoder(program);
        RecordWatch watch = resumable;
        Service service = watch == null ? client.watch(group(), service(), filter()) : watch.resume(client);

        while ((count == null || seen < count) && !deadline.passed()) {
            program.stdout().flush();
            Event event = interrupted != null
                    ? interrupted
                    : watch == null
                            ? client.nextEvent(deadline.left()).orElse(null)
                            : watch.next(deadline.left()).orElse(null);
            if (event instanceof Event.Changed change) {
                interrupted = change;
                show(change, service, decoder);
                interrupted = null;
                seen++;
            } else if (event instanceof Event.MissedChanges missed) {
                seen += missed.count();
                failed = true;
                program.warn("missed " + missed.count() + " changes while this watcher was behind");
            } else if (event instanceof Event.WatchesEnded) {
                throw Failure.FAILED.because("the watch ended, because the static module was restarted");
            }
        }
        if (count != null && seen < count && !failed) {
            throw Failure.TIMED_OUT.because("timed out with " + seen + " of " + count + " changes");
        }
        return failed ? Failure.FAILED.code() : 0;
    }

    private void show(Event.Changed change, Service service, ValueDecoder decoder) throws IOException {
        String kind = change.kind().name().toLowerCase(Locale.ROOT);
        if (command == null) {
            decoder.program()
                    .stdout()
                    .line(
                            json
                                    ? change.record()
                                            .toJson()
                                            .put("event", kind)
                                            .toString()
                                    : kind + "\t" + line(change.record()));
            return;
        }
        ShellCommand shell = new ShellCommand(command, decoder.program());
        if (change.kind() != Event.Changed.Kind.PUT) {
            failed |= !shell.run(variables(kind, change.record()), InputStream.nullInputStream());
            return;
        }
        try (Download value = service.download(change.record().name())) {
            decoder.decode(
                    value.info().attributes().formats(),
                    value,
                    in -> failed |= !shell.run(variables(kind, value.info()), in));
        } catch (AnetException e) {
            // If the record has gone meanwhile, another event will say so. One bad value must not end the watch.
            if (e.failure() == Failure.UNREACHABLE) {
                throw e;
            } else if (e.failure() != Failure.NOT_FOUND) {
                failed = true;
                decoder.program().report(e.about("record " + change.record().name()));
            }
        }
    }

    private static Map<String, String> variables(String kind, RecordInfo record) {
        RecordName name = record.name();
        return Map.of(
                "ANET_EVENT",
                kind,
                "ANET_SERVICE",
                Integer.toString(record.service()),
                "ANET_PRIMARY",
                name.primary(),
                "ANET_SECONDARY",
                name.secondary(),
                "ANET_PUBLISHER",
                Objects.toString(name.publisher(), ""),
                "ANET_VERSION",
                Long.toString(record.version()));
    }
}
