package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.command.Anonymous;
import anet.command.Command;
import anet.command.Reply;
import anet.command.SendQueries;
import anet.command.ServiceCommand;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProxyFilterTest extends WithChains {
    @Test
    void whatAProxyDoesForAChainIsIncomingTraffic() {
        List<SimNode> nodes = sim.line(3);
        SimNode proxy = nodes.get(1);
        proxy.filter =
                "<ClusterFilter module='rules' args='--deny in,type=record --deny in,type=query --unannounced --strikes 1'/>";
        SimClient listener = proxy.reconfigure().client().listen(1);
        SimClient author = settled(nodes).get(0).client();
        Command query = new SendQueries(author.target(1), SendQueries.EVERYWHERE, List.of(new byte[1]));
        for (Command command : List.of(query, author.putting("k", new byte[1]))) {
            assertThat(author.call(new Anonymous((ServiceCommand) command)))
                    .isInstanceOfSatisfying(
                            Reply.Failed.class,
                            failed -> assertThat(failed.error()).hasMessageContaining("filter of the chain's proxy"));
        }
        settled(nodes);
        assertThat(listener.queries).isEmpty();
        assertThat(nodes).allMatch(node -> node.client().get("k") == null);
        assertThat(proxy.neighbours()).hasSize(2);
    }
}
