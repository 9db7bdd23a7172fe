package anet.ctl.record;

import static org.assertj.core.api.Assertions.assertThat;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** {@code anetctl static export}, {@code import} and {@code verify}. */
class StoreCommandsTest extends InMesh {
    @Test
    void anExportCarriesRecordsTombstonesAndSignaturesToAnOfflineNode() throws IOException {
        TestNode a = mesh.node("a");
        TestNode far = mesh.node("far");
        String key = a.ok("key new k").strip();
        mesh.shell("head -c 5M /dev/urandom >blob");
        far.ok("static put doomed --value old");
        a.ok("""
                static put doomed --value x
                static delete doomed
                -s 9 static put blob --file ./blob --sign k
                static put both --value old
                static export -o ./backup
                """);
        far.ok("static put both --value newer");
        byte[] backup = Files.readAllBytes(mesh.folder.resolve("backup"));

        far.run("static import", Arrays.copyOf(backup, 3 << 20)).fails(1, "cut short");
        far.run("static import ./blob").fails(1, "not an ANet export");
        assertThat(far.run("static import --json", backup).ok() + far.ok("static list"))
                .isEqualTo("{\"imported\":1,\"known\":2}\nboth\t\t5\n");
        far.ok("-s 9 static get blob -o ./copy --publisher " + key);
        mesh.shell("cmp copy blob");
        assertThat(far.ok("static verify --json")).startsWith("{\"records\":3,");
    }
}
