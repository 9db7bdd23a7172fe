package anet.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.base.Units;
import anet.command.Anonymous;
import anet.command.Command;
import anet.command.ServiceCommand;
import anet.command.Target;
import anet.config.Home;
import anet.config.key.Aliases;
import anet.crypto.VerifyingKey;
import anet.packet.Services;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses and checks an HTTP request's path and query parameters. A parameter that the route does not know is refused,
 * since ignoring it could do harm.
 */
final class RequestParameters {
    final String path;
    private final Map<String, List<String>> values;
    private final GatewayPolicy policy;
    private final Aliases aliases;

    RequestParameters(String uri, GatewayPolicy policy, Home home) throws AnetException {
        this.aliases = new Aliases(home);
        this.policy = policy;
        // Clients such as curl send UTF-8 as it was typed, which the decoder has read as Latin-1.
        String escaped = Pattern.compile("[\\x80-\\xFF]")
                .matcher(uri)
                .replaceAll(found ->
                        "%" + HexFormat.of().toHexDigits((byte) found.group().charAt(0)));
        try {
            QueryStringDecoder decoder = new QueryStringDecoder(escaped, UTF_8, true, 1024, true);
            path = decoder.path();
            values = decoder.parameters();
        } catch (IllegalArgumentException e) {
            throw Failure.INVALID.because("the URL has a % that is not followed by two hex digits");
        }
        if ((path + values).indexOf(0xFFFD) >= 0) {
            throw Failure.INVALID.because("the URL is not UTF-8");
        }
    }

    void allowOnly(List<String> known) throws AnetException {
        for (String name : values.keySet()) {
            if (!known.contains(name)) {
                throw Failure.INVALID.because(
                        "there is no parameter '" + name + "' here", Spelling.suggest(name, known));
            }
        }
    }

    List<String> all(String name) {
        return values.getOrDefault(name, List.of());
    }

    @Nullable
    String optional(String name) throws AnetException {
        if (all(name).size() > 1) {
            throw Failure.INVALID.because("'" + name + "' is given twice");
        }
        return all(name).isEmpty() ? null : all(name).get(0);
    }

    String text(String name, String fallback) throws AnetException {
        return Objects.requireNonNullElse(optional(name), fallback);
    }

    String required(String name) throws AnetException {
        return Optional.ofNullable(optional(name))
                .orElseThrow(() -> Failure.INVALID.because("the parameter '" + name + "' is missing"));
    }

    boolean flag(String name) throws AnetException {
        String text = text(name, "false");
        if (!text.matches("|true|1|false|0")) {
            throw Failure.INVALID.because(name + " is '" + text + "', not true or false");
        }
        return text.matches("|true|1");
    }

    int number(String name, int fallback, int max) throws AnetException {
        String text = optional(name);
        if (text != null && (!text.matches("\\d{1,9}") || Integer.parseInt(text) > max)) {
            throw Failure.INVALID.because(name + " is '" + text + "', not a number up to " + max);
        }
        return text == null ? fallback : Integer.parseInt(text);
    }

    Duration duration(String name, String fallback) throws AnetException {
        try {
            return Units.duration(text(name, fallback));
        } catch (IllegalArgumentException e) {
            throw Failure.INVALID.because(name + ": " + e.getMessage());
        }
    }

    /** The name of one of the node's keys, or empty. */
    String key(String name) throws AnetException {
        String key = text(name, "");
        if (!key.isEmpty()) {
            policy.require(Permission.KEYS);
        }
        return key;
    }

    @Nullable
    VerifyingKey publisher() throws IOException {
        String text = optional("publisher");
        return text == null ? null : publicKey(text);
    }

    /** Reads a public key, or a name for one. */
    VerifyingKey publicKey(String text) throws IOException {
        return aliases.resolve(text);
    }

    Target target() throws AnetException {
        int service = number("service", Services.FIRST, Services.LAST);
        Services.check(service);
        if (!policy.services().contains(service)) {
            throw Failure.REFUSED.because("this gateway does not allow service " + service);
        }
        return new Target(text("group", ""), service);
    }

    Command anonymousIfRequested(ServiceCommand command) throws AnetException {
        return flag("anonymous") ? new Anonymous(command) : command;
    }
}
