package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.command.Event;
import anet.command.NodeCommand;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.Target;
import anet.packet.Services;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClientCommandTest extends Simulated {
    private final SimNode node = sim.add().start();
    private final SimClient client = node.client();

    private static Failure failure(Reply reply) {
        return ((Reply.Failed) reply).error().failure();
    }

    @Test
    void aClientUsesOnlyWhatItRegistered() {
        assertThat(failure(client.call(new SendQueries(new Target("", 5), 1, List.of(new byte[1])))))
                .isEqualTo(Failure.REFUSED);
        assertThat(failure(client.call(new NodeCommand.Register(new Target("", Services.LAST + 1), true))))
                .isEqualTo(Failure.INVALID);
        assertThat(failure(client.call(new NodeCommand.Register(new Target("nowhere", 1), true))))
                .isEqualTo(Failure.NOT_FOUND);
        client.listen(5).listen(Services.LAST).call(new NodeCommand.Unregister(new Target("default", 5)));
        assertThat(node.status().list("services", Integer.class)).containsExactly(Services.LAST);
        client.close();
        assertThat(node.status().list("services", Integer.class)).isEmpty();
    }

    @Test
    void afterRegisterAllOnlyUnregisterAllHasAnEffect() {
        client.listen(Target.ALL_SERVICES).call(new NodeCommand.Unregister(new Target("", 1)));
        node.client().query("heard");
        client.call(new NodeCommand.Unregister(new Target("", Target.ALL_SERVICES)));
        node.client().query("unheard");
        sim.run(seconds(1));
        assertThat(client.queries).containsExactly("heard");
    }

    @Test
    void tooShortAPollingIntervalIsNotHonoured() {
        client.call(new NodeCommand.PollStatus(1));
        sim.run(Duration.ofMillis(1050));
        client.call(new NodeCommand.PollStatus(0));
        sim.run(seconds(1));
        assertThat(client.otherEvents).hasSize(11).allMatch(Event.Status.class::isInstance);
    }

    @Test
    void aCommandThatNoModuleTakesIsRefused() {
        node.coreModules = "<CoreModule module='query'/>";
        node.reconfigure();
        assertThat(failure(client.delete("key"))).isEqualTo(Failure.REFUSED);
    }
}
