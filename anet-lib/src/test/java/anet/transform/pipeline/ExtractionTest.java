package anet.transform.pipeline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.packet.ByteWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExtractionTest {
    @TempDir
    Path root;

    /** Entries are {@code name}, {@code name/}, {@code name>symbolic target} or {@code name=hard target}. */
    private byte[] tar(String entries, Charset charset) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes, charset.name())) {
            tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_GNU);
            for (String entry : entries.replace("ROOT", root.toString()).split(" ", -1)) {
                String[] parts = entry.split("[>=]", 2);
                byte type = entry.contains(">")
                        ? TarConstants.LF_SYMLINK
                        : entry.contains("=")
                                ? TarConstants.LF_LINK
                                : entry.endsWith("/") ? TarConstants.LF_DIR : TarConstants.LF_NORMAL;
                TarArchiveEntry header = new TarArchiveEntry(parts[0], type, true);
                header.setLinkName(parts.length == 1 ? "" : parts[1]);
                header.setSize(type == TarConstants.LF_NORMAL ? 3 : 0);
                header.setMode(04755);
                tar.putArchiveEntry(header);
                tar.write("new".getBytes(UTF_8), 0, (int) header.getSize());
                tar.closeArchiveEntry();
            }
        }
        return bytes.toByteArray();
    }

    private void extract(String entries, boolean overwrite) throws IOException {
        Packing.extract(tar(entries, UTF_8), root.resolve("target"), overwrite);
    }

    private List<String> tree() throws IOException {
        try (Stream<Path> paths = Files.walk(root)) {
            return paths.skip(1)
                    .map(path -> root.relativize(path).toString())
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "../x",
                "a/../../x",
                "ROOT/x",
                "link>.. link/x",
                "link>ROOT link/victim",
                "hard=../victim",
                "hard=ROOT/victim",
                "link>ROOT hard=link/victim",
                "link>.. again=link again/x",
                "a/ a>.. a/x"
            })
    void nothingIsEverWrittenOutsideAndARefusalLeavesNothing(String entries) throws IOException {
        Files.writeString(root.resolve("victim"), "old");
        assertThatThrownBy(() -> extract("harmless " + entries, true)).hasMessageStartingWith("refused '");
        assertThat(tree()).containsExactly("victim");
        assertThat(root.resolve("victim")).hasContent("old");
    }

    @Test
    void linksThatAreThereAlreadyAreNotFollowed() throws IOException {
        Path victim = Files.writeString(root.resolve("victim"), "old");
        extract("up>.. file>../victim", false);
        assertThatThrownBy(() -> extract("up/x", true)).hasMessageContaining("is in the way: it is a symbolic link");
        extract("file other>../victim other", true);
        assertThat(victim).hasContent("old");
        assertThat(tree()).containsExactly("target", "target/file", "target/other", "target/up", "victim");
    }

    @Test
    void filesAreOverwrittenOnlyWhenAskedAndGetNoSetIdBit() throws IOException {
        Path old = Files.writeString(
                Files.createDirectories(root.resolve("target/sub")).resolve("old"), "old");
        assertThatThrownBy(() -> extract("first sub/old", false)).hasMessageEndingWith("sub/old exists");
        assertThat(tree()).containsExactly("target", "target/sub", "target/sub/old");
        extract("./ first sub/old", true);
        assertThat(old).hasContent("new");
        assertThat((int) Files.getAttribute(old, "unix:mode") & 07777).isEqualTo(0755);
    }

    @Test
    void aWrongChecksumAfterTheLastFileLeavesNothing() throws IOException {
        byte[] packed = Packing.encode("gzip", false, Arrays.copyOf(tar("a b", UTF_8), 500_000));
        packed[packed.length - 6]++;
        assertThatThrownBy(() -> Packing.extract(packed, root.resolve("target"), false))
                .hasMessageStartingWith("the gzip data is damaged");
        assertThat(tree()).isEmpty();
    }

    @Test
    void aDamagedHeaderOrANameInAnotherEncodingIsNotGuessedAt() throws IOException {
        byte[] damaged = tar("a b", UTF_8);
        damaged[1024]++;
        assertThatThrownBy(() -> Packing.extract(damaged, root, false))
                .hasMessage("the tar data is damaged: the header of 'c' has a wrong checksum");
        assertThatThrownBy(() -> Packing.extract(tar("Grüße", ISO_8859_1), root, false))
                .hasMessageContaining("is not UTF-8");
        assertThat(Packing.decode("tar:charset=ISO-8859-1", tar("Grüße", ISO_8859_1)))
                .asString(UTF_8)
                .isEqualTo("new");
        extract("what? Grüße", false);
        assertThat(tree()).containsExactly("target", "target/Grüße", "target/what?");
    }

    @Test
    void aStretchOfZerosIsNotTheEnd() throws IOException {
        byte[] whole = tar("a b", UTF_8);
        byte[] holed = new ByteWriter()
                .raw(whole, 0, 1024)
                .raw(new byte[200_000])
                .raw(whole, 1024, whole.length - 1024)
                .toBytes();
        assertThatThrownBy(() -> Packing.extract(holed, root, false))
                .hasMessageContainingAll("more follows the end mark", "overwritten with zeros");
    }
}
