package anet.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Json;
import anet.command.Call;
import anet.command.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The base class of simulation tests about members and questions. */
abstract class WithMembers extends WithChains {
    /** What one question brought. */
    record Outcome(List<Json> answers, List<String> silent, Duration took) {
        List<String> texts() {
            return answers.stream()
                    .map(answer -> answer.text("name") + "=" + answer.text("text"))
                    .toList();
        }
    }

    /** Gives each node its simulated machine's name. */
    List<SimNode> named(List<SimNode> nodes) {
        for (SimNode node : nodes) {
            node.memberName = node.name;
            node.reconfigure();
        }
        return settled(nodes);
    }

    static List<Json> members(SimNode node) {
        SimClient client = node.client();
        List<Json> members = client.call("members.list", new Json()).list("members", Json.class);
        client.close();
        return members;
    }

    static Map<String, String> states(SimNode node) {
        return members(node).stream()
                .collect(Collectors.toMap(member -> member.text("node"), member -> member.text("state")));
    }

    /** A listener that hears questions, and answers none. */
    static SimClient hearing(SimNode node, String... topics) {
        SimClient client = node.client();
        client.call("query.subscribe", new Json().put("topics", List.of(topics)).put("answers", true));
        return client.listen(1);
    }

    static SimClient answering(SimNode node, String text, String... topics) {
        SimClient client = hearing(node, topics);
        client.onEvent = event -> client.submit(new Call(
                "",
                "query.answer",
                new Json()
                        .put("id", ((Event.Question) event).id())
                        .put("base64", Base64.getEncoder().encodeToString(text.getBytes(UTF_8)))
                        .toString()));
        return client;
    }

    Outcome ask(SimNode node, String topic) {
        SimClient client = node.client();
        long start = sim.nanos();
        Json asked = client.call("query.ask", new Json().put("topic", topic));
        List<Json> answers = new ArrayList<>();
        while (true) {
            Json page = client.call("query.answers", asked);
            answers.addAll(page.list("answers", Json.class));
            if (page.flag("ended")) {
                return new Outcome(
                        answers,
                        page.list("silent", Json.class).stream()
                                .map(member -> member.text("name"))
                                .toList(),
                        Duration.ofNanos(sim.nanos() - start));
            }
        }
    }
}
