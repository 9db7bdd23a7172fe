package anet.batch.submitter;

import anet.base.Spool;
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
 * A folder, packed for workers.
 *
 * @param name a hash of its names, modes, links and contents, so that a file that was only touched is no change
 */
public record WorkdirArchive(String name, Spool archive) {
    static final String CHAIN = "tar:anonymous,zstd:level=1";

    /** @param leftOut files of the run's own, which change as it goes */
    public static WorkdirArchive pack(Path folder, List<Path> leftOut, Consumer<String> warnings) throws IOException {
        MessageDigest digest = Sha256.newDigest();
        FileTree tree = new FileTree(folder, leftOut, warnings);
        Spool archive = Spool.named();
        new Encoder(
                        Pipeline.parse(CHAIN, ModuleCatalog.builtIn().formats()),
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
