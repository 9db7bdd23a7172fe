package anet.http;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The kinds of operation that the HTTP gateway's {@code --allow} option can grant to its clients. */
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

    static final String DEFAULTS = "status,send,listen,read,write,channels,config-read";

    static Permission parse(String word) throws AnetException {
        List<String> words = Stream.of(values()).map(Permission::word).toList();
        return Stream.of(values())
                .filter(permission -> permission.word().equals(word))
                .findFirst()
                .orElseThrow(() -> Failure.INVALID.because(
                        "--allow: there is no right '" + word + "'", Spelling.suggest(word, words)));
    }

    String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
