package anet.http;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What a gateway's clients may be allowed. */
enum Permission {
    STATUS,
    SEND,
    LISTEN,
    READ,
    WRITE,
    CHANNELS,
    CONFIG_READ,
    CONFIG_WRITE,
    SAVE,
    KEYS;

    static final String USUAL = "status,send,listen,read,write,channels,config-read";

    static Permission parse(String word) throws AnetException {
        List<String> words = Stream.of(values()).map(Permission::word).toList();
        return Stream.of(values())
                .filter(right -> right.word().equals(word))
                .findFirst()
                .orElseThrow(() -> Failure.INVALID.because(
                        "--allow: there is no right '" + word + "'", Spelling.suggest(word, words)));
    }

    String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
