package anet.core.call;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Call;
import anet.packet.Services;
import java.util.Base64;

/** Reads and checks the argument of a client's {@link Call} to a built-in module. */
public record CallArguments(Json json) {
    public CallArguments(Call call) throws AnetException {
        this(call.argument());
    }

    public long number(String name, long fallback, long max) throws AnetException {
        String text = json.text(name);
        if (!text.isEmpty() && (!text.matches("\\d{1,18}") || Long.parseLong(text) > max)) {
            throw Failure.INVALID.because("'" + name + "' is " + text + ", not a number from 0 to " + max);
        }
        return text.isEmpty() ? fallback : Long.parseLong(text);
    }

    public int service() throws AnetException {
        int service = (int) number("service", Services.FIRST, Services.LAST);
        Services.check(service);
        return service;
    }

    /** The bytes in the field {@code base64}. */
    public byte[] data() throws AnetException {
        try {
            return Base64.getDecoder().decode(json.text("base64"));
        } catch (IllegalArgumentException e) {
            throw Failure.INVALID.because("'base64' is malformed: " + e.getMessage());
        }
    }
}
