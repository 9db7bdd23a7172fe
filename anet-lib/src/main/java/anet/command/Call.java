package anet.command;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.packet.ByteWriter;
import java.io.IOException;

/**
 * A named command with a JSON argument, by which a core module can offer commands of its own. It is offered to the core
 * modules in turn, and the module that takes it answers with {@link Reply.Text} or {@link Reply#DONE}.
 *
 * @param json its argument, one JSON object
 */
public record Call(String group, String name, String json) implements Command {
    static final int CODE = 18;

    @Override
    public int code() {
        return CODE;
    }

    @Override
    public void write(ByteWriter out) {
        out.text(group).text(name).text(json);
    }

    public Json argument() throws AnetException {
        try {
            return Json.parse(json);
        } catch (IOException e) {
            throw Failure.INVALID.because(
                    "the argument is not one JSON object: "
                            + AnetException.describe(e).lines().findFirst().orElse(""),
                    "for example '{\"service\": 7}'");
        }
    }
}
