package anet.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.base.AnetException;
import java.io.IOException;
import java.net.InetAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExitRuleTest {
    /** Nothing is dialled or resolved here: the addresses are literals. */
    @ParameterizedTest
    @CsvSource({
        "10.0.0.0/8:22, 10.9.8.7, 22, true",
        "10.0.0.0/8:22, 11.0.0.1, 22, false",
        "10.0.0.0/8:22, 10.0.0.1, 23, false",
        "lab=192.0.2.7:80-90, 192.0.2.7, 90, true",
        "192.0.2.7:*, 192.0.2.8, 90, false",
        "[2001:db8::]/32:1, 2001:db8::5, 1, true",
        "*:*, 11.0.0.1, 443, true",
        "*:*, 100.128.0.0, 443, true",
        "*:*, 2600::1, 443, true",
        "*:*, 198.51.100.1, 443, false",
        "*:*, 100.64.0.1, 443, false",
        "*:*, 100.127.255.255, 443, false",
        "*:*, 198.19.0.1, 443, false",
        "*:*, 240.0.0.1, 443, false",
        "*:*, 255.255.255.255, 443, false",
        "*:*, 0.1.2.3, 443, false",
        "*:*, 64:ff9b::a00:1, 443, false",
        "*:*, 2002:a00:1::, 443, false",
        "*:*, 2001::1, 443, false",
        "*:*, ::10.0.0.1, 443, false",
        "100.64.0.0/10:22, 100.64.0.1, 22, true",
        "*:*, 127.0.0.1, 443, false",
        "*:*, ::ffff:127.0.0.1, 443, false",
        "*:*, 192.168.0.1, 443, false",
        "*:*, fd00::1, 443, false",
        "*:*, 169.254.0.1, 80, false",
        "*:*, 0.0.0.0, 80, false",
        "0.0.0.0/0:*, 127.0.0.1, 80, false",
        "127.0.0.0/8:80, 127.0.0.2, 80, true"
    })
    void aRuleCoversWhatItNamesAndNoMore(String rule, String address, int port, boolean allowed) throws IOException {
        assertThat(ExitRule.parse(rule).allows(InetAddress.getByName(address), port))
                .isEqualTo(allowed);
    }

    @ParameterizedTest
    @ValueSource(strings = {"host", "host/8:1", "10.0.0.0/33:1", "*:0", "*:9-1", "*:65536", "a b=*:1"})
    void aWrongRuleIsRefused(String rule) {
        assertThatThrownBy(() -> ExitRule.parse(rule)).hasMessageStartingWith("'" + rule + "' is not");
    }

    @Test
    void aListOfPortsIsOneRuleForEach() throws AnetException {
        assertThat(ExitRules.parse("lab=10.1.0.0/16:80,443,8000-8100"))
                .containsExactly(
                        new ExitRule("lab", "10.1.0.0", 16, 80, 80),
                        new ExitRule("lab", "10.1.0.0", 16, 443, 443),
                        new ExitRule("lab", "10.1.0.0", 16, 8000, 8100));
        assertThat(ExitRules.parse("[fd00::]/8:22,25"))
                .extracting(ExitRule::firstPort)
                .containsExactly(22, 25);
    }

    @ParameterizedTest
    @ValueSource(strings = {"host:80,", "host:,80", "host:80,0", "host:80, 443", "80,443", "one:80,two:443"})
    void aBadListIsQuotedWhole(String rules) {
        assertThatThrownBy(() -> ExitRules.parse(rules)).hasMessageStartingWith("'" + rules + "' is not");
    }
}
