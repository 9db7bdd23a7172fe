package anet.ctl.record;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SafeText;
import anet.base.Streams;
import anet.cli.Input;
import anet.cli.Program;
import anet.cli.Progress;
import anet.command.WriteOptions;
import anet.ctl.command.AnonymousOption;
import anet.module.TransformSettings;
import anet.record.RecordName;
import anet.record.StaticRecord;
import anet.sdk.AnetClient;
import anet.sdk.Futures;
import anet.sdk.Service;
import anet.sdk.Upload;
import anet.transform.pipeline.KeyOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code anetctl static put}: stores a value as a record, optionally signed, transformed or with an expiry. */
@CommandLine.Command(
        name = "put",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = {
            "Store a value of up to 16 GiB, from stdin unless it is given. Returns when it is on this node's disk.",
            "The same value again, without --expire, is no new version and no traffic."
        },
        footer = {"%nExample:", "  df -h | anetctl static put disks \"$(hostname)\" --expire 2h"})
class StaticPut extends RecordAction {
    @Option(names = "--value", paramLabel = "TEXT", description = "The value itself.")
    private @Nullable String value;

    @Option(names = "--file", paramLabel = "FILE", description = "The file that holds the value.")
    private @Nullable Path file;

    @Option(names = "--expire", paramLabel = "DURATION", description = "Delete the record everywhere after this long.")
    @Nullable
    Duration lifetime;

    @Mixin
    final SignOption sign = new SignOption();

    @Option(names = "--replicas", paramLabel = "N", description = "Return only when N neighbours have it on disk too.")
    int replicas;

    @Mixin
    final WaitAllOption waitAll = new WaitAllOption();

    @Option(
            names = {"-t", "--transform"},
            paramLabel = "CHAIN",
            description = "Store the value through these formats, as in zstd,age; get undoes them.")
    private @Nullable String pipelineText;

    @Mixin
    private final KeyOptions keys = new KeyOptions();

    @Mixin
    private final AnonymousOption anonymous = new AnonymousOption();

    @Override
    protected void check() throws IOException {
        super.check();
        exclusive("--value and --file", value != null, file != null);
        exclusive("--anonymous and --replicas", anonymous.given, replicas > 0);
        exclusive("--anonymous and --wait-all", anonymous.given, waitAll.given);
        if (replicas < 0 || replicas > 0xFFFF) {
            throw Failure.INVALID.because("--replicas must be between 0 and 65535");
        }
        if (lifetime != null && lifetime.isZero()) {
            throw Failure.INVALID.because("--expire must be above 0");
        }
        if (pipelineText == null && !keys.forEncoding().equals(TransformSettings.Keys.NONE)) {
            throw Failure.INVALID.because("keys were given, but nothing encrypts", "add --transform age");
        }
    }

    WriteOptions options() throws AnetException {
        return sign.apply(lifetime == null ? WriteOptions.PLAIN : WriteOptions.PLAIN.expiringAfter(lifetime));
    }

    RecordName name(Program program) throws IOException {
        return name(sign.publisher(program));
    }

    @Override
    protected final int run(Program program, AnetClient client) throws IOException {
        RecordName name = name(program);
        long size = value == null ? Input.size(file) : Progress.UNKNOWN;
        if (size > StaticRecord.MAX_VALUE_BYTES && pipelineText == null) {
            throw StaticRecord.tooLarge();
        }
        Service service = anonymous.apply(register(client));
        if (value == null && file == null) {
            program.announceStdin("give the value with --value TEXT or --file FILE");
        }
        try (InputStream in = value == null ? program.open(file) : new ByteArrayInputStream(SafeText.encode(value));
                Progress progress = new Progress(program, size, false);
                Upload upload = service.upload()) {
            if (pipelineText == null) {
                Streams.copy(progress.watch(in), upload);
                Futures.await(upload.commit(name, options()));
            } else {
                new TransformedPut(program, service, name, group() + " " + service())
                        .put(progress.watch(in), upload, pipelineText, keys.forEncoding(), options());
            }
        }
        if (replicas > 0) {
            service.awaitReplicas(name, replicas, waitAll.timeout);
        }
        waitAll.await(service, name);
        return 0;
    }
}
