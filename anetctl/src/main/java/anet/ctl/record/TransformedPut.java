package anet.ctl.record;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import anet.base.PrivateFiles;
import anet.cli.Program;
import anet.command.WriteOptions;
import anet.crypto.Sha256;
import anet.ctl.command.ClientFiles;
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
 * A put through a chain of formats. Encrypting the same value twice gives different bytes, so the daemon cannot tell
 * that nothing changed. A note in the home can: a hash of what went in, and the version that came of it.
 */
final class TransformedPut {
    private final Program program;
    private final Service service;
    private final RecordName name;
    private final Path note;

    /** @param scope the group and the service */
    TransformedPut(Program program, Service service, RecordName name, String scope) {
        this.program = program;
        this.service = service;
        this.name = name;
        this.note = ClientFiles.path(program.home(), "encrypted", name.write(new ByteWriter().text(scope)));
    }

    void put(InputStream in, Upload upload, String chainText, TransformSettings.Keys keys, WriteOptions options)
            throws IOException {
        Pipeline chain = Pipeline.parse(
                chainText, ModuleCatalog.with(program.home().modules()).formats());
        MessageDigest input = Sha256.newDigest();
        new Encoder(chain, false, keys, program::warn).encode(new DigestInputStream(in, input), upload);
        WriteOptions transformed = options.withAttributes(new Attributes(chain.tags(), false, null));
        // A hash of a passphrase would be a way to guess it, so that case always makes a new version.
        if (!chain.encrypts()
                || keys.passphrase() != null
                || options.lifeMillis() > 0
                || options.local()
                || options.requiredVersion() > 0) {
            Futures.await(upload.commit(name, transformed));
            return;
        }
        input.update(new ByteWriter()
                .text(chainText)
                .list(keys.recipients(), ByteWriter::text)
                .list(keys.identities(), ByteWriter::text)
                .toBytes());
        String digest = HexFormat.of().formatHex(input.digest());
        if (!isStored(digest)) {
            PrivateFiles.replace(
                    note,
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
        return Files.exists(note) && current.contains(Files.readString(note, ISO_8859_1));
    }

    private static String describe(String digest, RecordInfo record) {
        return digest + " " + record.version() + " " + record.sha256() + "\n";
    }
}
