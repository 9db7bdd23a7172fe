package anet.batch.submitter;

import anet.base.file.Spool;
import anet.crypto.Sha256;
import anet.loader.ModuleCatalog;
import anet.module.Archive;
import anet.module.TransformSettings;
import anet.packet.ByteWriter;
import anet.transform.pipeline.Encoder;
import anet.transform.pipeline.FileTree;
import anet.transform.pipeline.Pipeline;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * The folder of {@code batch run --with}, packed as an archive that is sent to the workers.
 *
 * @param name a hash of the files' names, modes, links and contents, so that merely touching a file changes nothing
 */
public record WorkdirArchive(String name, Spool archive) {
    static final String PIPELINE = "tar:anonymous,zstd:level=1";

    /** @param leftOut files to exclude because the batch itself writes to them, such as its job log */
    public static WorkdirArchive pack(Path folder, List<Path> leftOut, Consumer<String> warnings) throws IOException {
        MessageDigest digest = Sha256.newDigest();
        FileTree tree = new FileTree(folder, leftOut, warnings);
        Spool archive = Spool.named();
        new Encoder(
                        Pipeline.parse(PIPELINE, ModuleCatalog.builtIn().formats()),
                        true,
                        TransformSettings.Keys.NONE,
                        warnings)
                .encode(
                        tar -> tree.addTo(
                                new Archive.Writer() {
                                    @Override
                                    public void add(Archive.Entry entry, InputStream content) throws IOException {
                                        digest.update(new ByteWriter()
                                                .text(entry.path())
                                                .text(entry.kind().name())
                                                .i32(entry.mode())
                                                .text(entry.link())
                                                .i64(entry.size())
                                                .toBytes());
                                        tar.add(entry, new DigestInputStream(content, digest));
                                    }

                                    @Override
                                    public void finish() {}
                                },
                                UnaryOperator.identity()),
                        archive);
        archive.close();
        return new WorkdirArchive(HexFormat.of().formatHex(digest.digest(), 0, 16), archive);
    }
}
