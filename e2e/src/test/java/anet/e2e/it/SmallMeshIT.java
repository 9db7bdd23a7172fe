package anet.e2e.it;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import anet.crypto.NoiseHandshake;
import anet.crypto.SigningKey;
import anet.ctl.testing.TestNode;
import anet.e2e.support.InSandbox;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SmallMeshIT extends InSandbox {

    /** Both sides' messages come out the same as those of another implementation, from the same keys. */
    @ParameterizedTest
    @ValueSource(strings = {"NK", "XK"})
    void theHandshakesAreNoise(String pattern) throws GeneralSecurityException, IOException {
        assumeTrue(
                sh.run("/usr/bin/python3 -c 'import dissononce'").code() == 0, "Python's dissononce is not installed");
        List<byte[]> secrets = new ArrayList<>();
        for (int seed = 0; seed < 4; seed++) {
            secrets.add(new byte[32]);
            new Random(seed).nextBytes(secrets.get(seed));
        }
        SigningKey responder = SigningKey.generate(new Random(1));
        List<NoiseHandshake> sides = List.of(
                new NoiseHandshake(
                        pattern,
                        "anet",
                        pattern.equals("XK") ? SigningKey.generate(new Random(0)) : null,
                        responder.verifyingKey(),
                        secrets.get(2)),
                new NoiseHandshake(pattern, "anet", responder, null, secrets.get(3)));
        StringBuilder ours = new StringBuilder();
        for (int step = 0; step < (pattern.equals("XK") ? 3 : 2); step++) {
            byte[] message = sides.get(step % 2).write("payload".getBytes(US_ASCII));
            assertThat(sides.get(1 - step % 2).read(message)).asString(US_ASCII).isEqualTo("payload");
            ours.append(HexFormat.of().formatHex(message)).append('\n');
        }
        assertThat(sh.ok("/usr/bin/python3 - " + pattern + " "
                        + secrets.stream().map(HexFormat.of()::formatHex).collect(Collectors.joining(" ")) + " " + """
                <<'END'
                import hashlib, sys
                from dissononce.dh.private import PrivateKey
                from dissononce.dh.x25519.x25519 import X25519DH
                from dissononce.extras.dh.dangerous.dh_nogen import NoGenDH
                from dissononce.extras.meta.protocol.factory import NoiseProtocolFactory
                protocol = NoiseProtocolFactory().get_noise_protocol('Noise_%s_25519_AESGCM_SHA256' % sys.argv[1])
                secrets = [bytes.fromhex(text) for text in sys.argv[2:]]
                statics = [X25519DH().generate_keypair(PrivateKey(hashlib.sha512(seed).digest()[:32])) for seed in secrets[:2]]
                sides = [protocol.create_handshakestate(dh=NoGenDH(X25519DH(), PrivateKey(secret))) for secret in secrets[2:]]
                sides[0].initialize(protocol.pattern, True, b'anet', s=statics[0], rs=statics[1].public)
                sides[1].initialize(protocol.pattern, False, b'anet', s=statics[1])
                for step in range(len(protocol.pattern.message_patterns)):
                    message = bytearray()
                    sides[step % 2].write_message(b'payload', message)
                    sides[1 - step % 2].read_message(bytes(message), bytearray())
                    print(message.hex())
                END
                """))
                .isEqualTo(ours.toString());
    }

    @Test
    void anExitEndsWellWhenItsOpenerHasEndedFirst() {
        sh.need("socat");
        int port = sh.freePort();
        sh.start("exec socat TCP-LISTEN:" + port + ",bind=127.0.0.1,fork EXEC:cksum,nofork");
        TestNode exit = sh.home(".anet").init();
        sh.configure(".anet", "twdt", "--exit 127.0.0.1:" + port);
        exit.start();
        sh.eventually(() -> sh.ok(": </dev/tcp/127.0.0.1/" + port));
        assertThat(sh.ok("echo hi | anetctl twdt open --protocol tcp --hops 0 127.0.0.1:" + port))
                .isEqualTo("1479881546 3\n");
    }
}
