package anet.example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Json;
import anet.command.Call;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.Target;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.ModuleRequest;
import anet.module.Request;
import anet.packet.Aep;
import anet.packet.Services;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A core module with a command of its own: {@code anetctl call shout '{"text": "hello"}'}. */
public final class Shout implements CoreModule {
    @Option(names = "--service", paramLabel = "N", description = "The service to shout on (1).")
    private int service = 1;

    private @Nullable Context context;
    private long shouts;

    @Override
    public String name() {
        return "shout";
    }

    @Override
    public String summary() {
        return "Floods a text in capitals.";
    }

    @Override
    public void checkArgs() throws AnetException {
        Services.check(service);
    }

    @Override
    public void start(Context given) {
        context = given;
    }

    @Override
    public boolean command(Request request) throws AnetException {
        if (!(request.command() instanceof Call call) || !call.name().equals("shout")) {
            return false;
        }
        String text = call.argument().text("text").toUpperCase(Locale.ROOT);
        if (text.isEmpty()) {
            throw Failure.INVALID.because("shout needs a \"text\"");
        }
        SendQueries query =
                new SendQueries(new Target("", service), SendQueries.EVERYWHERE, List.of(text.getBytes(UTF_8)));
        new ModuleRequest(request.client(), query, request.group(), reply -> answer(request, reply))
                .sendTo("query", requireNonNull(context));
        return true;
    }

    private void answer(Request request, Reply sent) {
        request.reply(
                sent instanceof Reply.Failed
                        ? sent
                        : new Reply.Text(new Json().put("shouts", ++shouts).toString()));
    }

    @Override
    public boolean packet(Connection from, Aep packet) {
        return false;
    }

    @Override
    public Json status() {
        return new Json().put("shouts", shouts);
    }
}
