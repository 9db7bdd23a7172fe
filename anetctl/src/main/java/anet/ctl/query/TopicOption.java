package anet.ctl.query;

import anet.base.AnetException;
import anet.packet.Topics;
import anet.sdk.Service;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --topic} option of a query or a question. */
final class TopicOption {
    @Option(
            names = "--topic",
            paramLabel = "TOPIC",
            description = "Words with dots between them, as in deploy.web, by which listeners choose.")
    private @Nullable String topic;

    void check() throws AnetException {
        if (topic != null) {
            Topics.check(topic);
        }
    }

    Service apply(Service service) throws AnetException {
        return topic == null ? service : service.onTopic(topic);
    }
}
