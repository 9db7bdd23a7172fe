package anet.ctl.record;

import anet.ctl.testing.InMesh;
import anet.ctl.testing.TestNode;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** The base class of tests on published folders. It has the node "a", and the folder "src" with one page. */
abstract class OnFolders extends InMesh {
    static final String PUBLISH = "static publish ./src site --delete";
    static final String MIRROR = "static mirror site ./dst --delete";

    TestNode node;

    @BeforeEach
    void startOneNode() {
        node = mesh.node("a");
        mesh.shell("mkdir src; echo one >src/index.html");
    }

    /** Each path with its kind, mode and time, and a link's target or a file's hash. */
    String describe(String folder) {
        return mesh.shell(
                "cd " + folder
                        + "; { find . -mindepth 1 -type l -printf '%p -> %l\\n' -o -printf '%p %y %m %.14T@\\n'; find . -type f -exec cksum {} +; } | sort");
    }

    String files(String folder) {
        return mesh.shell("cd " + folder + "; find . -mindepth 1 -printf '%P\\n' | LC_ALL=C sort | xargs -d '\\n'")
                .strip();
    }

    static List<String> releases(TestNode reader) {
        return reader.ok("static history site")
                .lines()
                .map(line -> line.replaceFirst("\t.*", ""))
                .toList();
    }
}
