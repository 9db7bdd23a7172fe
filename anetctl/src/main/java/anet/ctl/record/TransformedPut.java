package anet.ctl.record;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.file.PrivateFiles;
import anet.cli.Program;
import anet.command.WriteOptions;
import anet.config.ClientFiles;
import anet.crypto.Sha256;
import anet.loader.ModuleCatalog;
import anet.module.TransformSettings;
import anet.packet.ByteWriter;
import anet.record.Attributes;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.sdk.Futures;
import anet.sdk.Service;
import anet.sdk.Upload;
import anet.transform.pipeline.Encoder;
import anet.transform.pipeline.Pipeline;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * A put through a pipeline of formats. Encrypting the same value twice gives different bytes, so the daemon cannot
 * tell that nothing changed. This class can, from a note in the home with a hash of the input and the version that
 * came of it, and then skips the write. It never does so with a passphrase, an expiry, {@code --local} or {@code --if-
 * version}.
 */
final class TransformedPut {
    private final Program program;
    private final Service service;
    private final RecordName name;
    private final Path stateFile;

    /** @param scope the group and the service */
    TransformedPut(Program program, Service service, RecordName name, String scope) {
        this.program = program;
        this.service = service;
        this.name = name;
        this.stateFile = ClientFiles.path(program.home(), "encrypted", name.write(new ByteWriter().text(scope)));
    }

    void put(InputStream in, Upload upload, String pipelineText, TransformSettings.Keys keys, WriteOptions options)
            throws IOException {
        Pipeline pipeline =
                Pipeline.parse(pipelineText, ModuleCatalog.of(program.home()).formats());
        MessageDigest input = Sha256.newDigest();
        new Encoder(pipeline, false, keys, program::warn).encode(new DigestInputStream(in, input), upload);
        WriteOptions transformed = options.withAttributes(new Attributes(pipeline.tags(), false, null));
        // A stored hash of a passphrase would let others test guesses, so a passphrase always makes a new version.
        if (!pipeline.encrypts()
                || keys.passphrase() != null
                || options.lifeMillis() > 0
                || options.local()
                || options.requiredVersion() > 0) {
            Futures.await(upload.commit(name, transformed));
            return;
        }
        input.update(new ByteWriter()
                .text(pipelineText)
                .list(keys.recipients(), ByteWriter::text)
                .list(keys.identities(), ByteWriter::text)
                .toBytes());
        String digest = HexFormat.of().formatHex(input.digest());
        if (!isStored(digest)) {
            PrivateFiles.replace(
                    stateFile,
                    describe(digest, Futures.await(upload.commit(name, transformed)))
                            .getBytes(US_ASCII));
        }
    }

    private boolean isStored(String digest) throws IOException {
        List<String> current = new ArrayList<>();
        service.list(new RecordFilter(name.publisher(), name.primary(), name.secondary(), ""), record -> {
            if (record.name().equals(name)) {
                current.add(describe(digest, record));
            }
        });
        return Files.exists(stateFile) && current.contains(Files.readString(stateFile, ISO_8859_1));
    }

    private static String describe(String digest, RecordInfo record) {
        return digest + " " + record.version() + " " + record.sha256() + "\n";
    }
}
