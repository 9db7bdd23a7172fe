package anet.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AccessTest {
    private static final List<String> RIGHTS = List.of("r", "w", "rw", "no_access", "no_change", "");
    private static final ConfigView.Live NOT_RUNNING = new ConfigView.Live() {
        @Override
        public Map<String, String> attributes(Element element) {
            return Map.of();
        }

        @Override
        public List<Element> children(Element element) {
            return List.of();
        }
    };

    static Stream<List<String>> table() {
        return RIGHTS.stream().flatMap(inherited -> RIGHTS.stream().map(own -> List.of(inherited, own)));
    }

    private static String access(String right) {
        return right.isEmpty() ? "" : " access='" + right + "'";
    }

    private static ConfigFile file(String rootRight, String ownRight) throws AnetException {
        return ConfigFile.parse("""
                <ANet%s><ClientConnection module='local'/><BandwidthManager module='meter'/>
                <ClusterGroup name='g' module='bridge'><ClusterRef name='c'/></ClusterGroup>
                <CoreModules><CoreModule module='query' args='hidden'%s/></CoreModules>
                <Cluster name='c'><HandshakeProtocol module='mesh'/></Cluster></ANet>""".formatted(access(rootRight), access(ownRight)), "anet.xml");
    }

    private static ConfigView view(ConfigFile file, boolean forWriting) {
        return new ConfigView(file.root(), NOT_RUNNING, forWriting);
    }

    private static ConfigFile set(ConfigFile file, String xpath, String value) throws AnetException {
        return ConfigEdit.set(file.root(), view(file, true), xpath, value).applyTo(file);
    }

    @ParameterizedTest
    @MethodSource("table")
    void anElementHasItsOwnRightOrElseItsNearestAncestors(List<String> row) throws AnetException {
        List<String> stated = row.stream()
                .filter(right -> !right.isEmpty() && !right.equals("no_change"))
                .toList();
        String right = stated.isEmpty() ? "r" : stated.get(stated.size() - 1);
        boolean read = Set.of("r", "rw").contains(right);
        ConfigFile file = file(row.get(0), row.get(1));

        assertThat(view(file, false).get("count(//*[@args='hidden'])", false)).containsExactly(read ? "1" : "0");
        assertThat(view(file, false).get("count(//CoreModule)", false)).containsExactly(read ? "1" : "0");
        assertThat(view(file, true).get("count(//@*[starts-with(., 'hid')])", false))
                .containsExactly(read ? "1" : "0");
        if (Set.of("w", "rw").contains(right)) {
            assertThat(set(file, "//CoreModule/@args", "new").toBytes())
                    .asString(UTF_8)
                    .contains("args=\"new\"");
        } else {
            assertThatThrownBy(() -> set(file, "//CoreModule/@args", "new"))
                    .hasMessageContaining(
                            read ? "clients may not change <CoreModule>" : "nothing that clients may see");
        }
    }

    @Test
    void predicatesNestOnlySoDeep() throws AnetException {
        ConfigView view = view(file("rw", ""), false);
        assertThat(view.get("count(//*[*[@name='c' or @name='[[[']][1])", false))
                .containsExactly("2");
        assertThatThrownBy(() -> view.get("//*[//*[//*[1]]]", false)).hasMessageContaining("nested more than 2 deep");
    }

    @Test
    void aRightCanBeNarrowedButNotWidened() throws AnetException {
        ConfigFile file = file("rw", "w");
        assertThat(set(file, "//CoreModule/@access", "no_access").toBytes())
                .asString(UTF_8)
                .contains("no_access");
        for (String wider : List.of("rw", "r", "no_change", "")) {
            assertThatThrownBy(() -> set(file, "//CoreModule/@access", wider)).hasMessageContaining("not widen");
        }
    }

    @Test
    void aProtectedElementDoesNotGoWithItsParent() throws AnetException {
        ConfigFile file = file("rw", "r");
        assertThatThrownBy(() -> ConfigEdit.remove(file.root(), view(file, true), "//CoreModules")
                        .applyTo(file))
                .hasMessageContaining("all that is inside <CoreModules>");
    }
}
