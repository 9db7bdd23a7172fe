package anet.crypto;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import anet.base.SavedText;
import anet.packet.Address;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;

class InviteTest {
    private final Invite invite = new Invite(
            ClusterSecret.generate(new Random(1)),
            List.of(Address.parse("node.example:7461"), Address.parse("[::1]:9")));
    private final String text = invite.reveal();

    @Test
    void readsTheSameHoweverItWasPastedOrSaved() throws AnetException {
        String wrapped = text.substring(0, 60) + "\r\n" + text.substring(60);
        for (String saved : List.of(
                text,
                " " + text + "\u00A0\r\n\r\n",
                text.toUpperCase(Locale.ROOT),
                "# from the lab\r" + text,
                wrapped,
                "\uFEFF" + text)) {
            for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
                assertThat(Invite.parseAll(SavedText.decode(saved.getBytes(charset), "file")))
                        .containsExactly(invite);
            }
        }
        assertThat(Invite.parseAll(SavedText.decode((text + "\n" + wrapped).getBytes(UTF_8), "file")))
                .containsExactly(invite, invite);
    }

    @Test
    void anyOneWrongOrMissingCharacterIsCaughtWithoutRepeatingTheSecret() {
        for (int index = 0; index < text.length(); index++) {
            String mistyped =
                    text.substring(0, index) + (text.charAt(index) == 'x' ? 'y' : 'x') + text.substring(index + 1);
            for (String wrong : List.of(mistyped, text.substring(0, index))) {
                assertThatThrownBy(() -> Invite.parse(wrong))
                        .isInstanceOf(AnetException.class)
                        .hasMessageStartingWith("the invite ")
                        .hasMessageNotContaining(text.substring(10, 20));
            }
        }
    }

    @Test
    void bech32MatchesTheVectorOfBip173() throws AnetException {
        byte[] data = HexFormat.of().parseHex("00443214c74254b635cf84653a56d7c675be77df");
        assertThat(Bech32.encode("abcdef", data)).isEqualTo("abcdef1qpzry9x8gf2tvdw0s3jn54khce6mua7lmqqqxw");
        assertThat(Bech32.decode("a", "A12UEL5L", "it")).isEmpty();
    }
}
