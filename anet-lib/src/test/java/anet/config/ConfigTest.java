package anet.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.SavedText;
import anet.loader.ModuleCatalog;
import anet.node.home.ConfigCheck;
import anet.packet.Address;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ConfigTest {
    private static final String XML = """
            <ANet>
              <!-- Büro: <Cluster name="old"/> -->
              <ClientConnection module="local"/>
              <BandwidthManager module="meter"/>
              <ClusterGroup name="büro" module="bridge"><ClusterRef name="main"/></ClusterGroup>
              <CoreModules><CoreModule module="query" args="--grace=5s"/></CoreModules>
              <Cluster name='main' access="rw">
                <HandshakeProtocol
                    module="mesh" maxConnections="8">
                  <Connection><ConnectionProtocol module="tcp" peerID="a.example:1"/></Connection>
                </HandshakeProtocol>
              </Cluster>
            </ANet>
            """;

    private static NodeConfig load(byte[] bytes) throws AnetException {
        NodeConfig config = NodeConfig.of(ConfigFile.of(SavedText.decode(bytes, "anet.xml"), "anet.xml"));
        ConfigCheck.check(config, ModuleCatalog.builtIn());
        return config;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <BandwidthManager | <BandwithManager | anet.xml:4: <BandwithManager>: not allowed inside <ANet> | did you mean 'BandwidthManager'?
            maxConnections | maxconnections | anet.xml:8: <HandshakeProtocol>: unknown attribute 'maxconnections' | did you mean 'maxConnections'?
            "8" | "many" | anet.xml:8: <HandshakeProtocol>: maxConnections is 'many' |
            "8" | "8" minConnections="9" | anet.xml:8: <HandshakeProtocol>: minConnections (9) is above |
            "mesh" | "mseh" | anet.xml:8: <HandshakeProtocol>: there is no HandshakeProtocol module 'mseh' | did you mean 'mesh'?
            --grace=5s | --grase=5s | anet.xml:6: <CoreModule>: args of module 'query': unknown option '--grase' | did you mean '--grace'?
            --grace=5s | --grace=soon | anet.xml:6: <CoreModule>: args of module 'query': invalid value for option '--grace': 'soon' is not a duration |
            --grace=5s | --grace='5s | anet.xml:6: <CoreModule>: args: a ' is not closed |
            Ref name="main" | Ref name="mian" | anet.xml:5: <ClusterRef>: there is no cluster named 'mian' | did you mean 'main'?
            name='main' | name='../x' | anet.xml:7: <Cluster>: '../x' is not a valid name |
            "rw" | "wr" | anet.xml:7: <Cluster>: unknown access 'wr' |
            a.example:1 | a.example | anet.xml:10: <ConnectionProtocol>: peerID: 'a.example' is not HOST:PORT |
            peerID="a.example:1" | `` | anet.xml:10: <ConnectionProtocol>: needs the attribute 'peerID' |
            <BandwidthManager module="meter"/> | `` | anet.xml:1: <ANet>: needs a <BandwidthManager> |
            </Cluster> | </cluster> | anet.xml:12: The element type "Cluster" must be terminated |
            </CoreModules> | static</CoreModules> | anet.xml:6: <CoreModules> holds the text 'static' |
            <ANet> | <!DOCTYPE ANet [<!ENTITY x SYSTEM "file:///nonexistent">]><ANet>&x; | anet.xml:1: entity 'x' is declared |
            """)
    void anErrorNamesFileLineElementAndTheNearestSpelling(String right, String wrong, String message, String hint) {
        assertThatThrownBy(() -> load(XML.replace(right, wrong).getBytes(UTF_8)))
                .hasMessageStartingWith(message)
                .isInstanceOfSatisfying(AnetException.class, error -> {
                    assertThat(error.failure()).isEqualTo(Failure.INVALID);
                    assertThat(error.hint()).startsWith(Objects.toString(hint, ""));
                });
    }

    static Stream<byte[]> savedForms() {
        return Stream.of(
                ("\uFEFF" + XML).getBytes(UTF_8),
                ("\uFEFF<?xml version='1.0' encoding='UTF-8'?>" + XML.replace("\n", "\r\n")).getBytes(UTF_16LE),
                XML.replace("\n", "\r").getBytes(UTF_16BE),
                ("\n<?xml version='1.0' encoding='ISO-8859-1'?>" + XML).getBytes(ISO_8859_1),
                ("<!DOCTYPE ANet SYSTEM \"/nonexistent/anet.dtd\" [<!-- <a> --><!ATTLIST ANet x CDATA '>'>]>\n" + XML)
                        .getBytes(UTF_8),
                XML.replace("HandshakeProtocol", "HandshakingProtocol")
                        .replace("<Connection>", "<Connection id='7' status='open'>")
                        .getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void aFileReadsTheSameHoweverItWasSavedAndAnEditCanBeUndoneToTheByte(byte[] saved) throws AnetException {
        NodeConfig config = load(saved);
        assertThat(config.groups().get(0).name()).isEqualTo("büro");
        assertThat(config.clusters()).isEqualTo(load(XML.getBytes(UTF_8)).clusters());

        ConfigFile file = config.file()
                .add(config.cluster("").handshake().element(), ConnectionConfig.xml(Address.parse("b:2"), List.of()));
        file = file.set(NodeConfig.of(file).cluster("").handshake().element(), "args", "--timeout='9s'");
        ClusterConfig edited = load(file.toBytes()).cluster("");
        assertThat(edited.connections()).extracting(ConnectionConfig::peerId).containsExactly("a.example:1", "b:2");
        assertThat(edited.handshake().args()).containsExactly("--timeout=9s");

        file = file.remove(edited.connections().get(1).element());
        assertThat(file.set(NodeConfig.of(file).cluster("").handshake().element(), "args", "")
                        .toBytes())
                .isEqualTo(saved);
    }

    @Test
    void anUndeclaredLegacyEncodingIsNotGuessed() {
        assertThatThrownBy(() -> load(XML.getBytes(ISO_8859_1)))
                .hasMessageStartingWith("anet.xml:2: byte 0xfc is not valid UTF-8");
    }

    @Property(seed = "1")
    void argsSplitAsTheyWereJoined(@ForAll List<String> words) {
        assertThat(ShellWords.split(ShellWords.join(words))).isEqualTo(words);
    }

    @Test
    void argsSplitAsInAShell() {
        assertThat(ShellWords.split(" -cv --file=\"a b.txt\" c\\ d '' \"e\\\"\\f\""))
                .containsExactly("-cv", "--file=a b.txt", "c d", "", "e\"\\f");
    }
}
