package anet.core.query;

import static org.assertj.core.api.Assertions.assertThat;

import anet.module.Connection;
import anet.module.CoreModule;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.PacketType;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueryBacklogTest {
    private static final int HONEST = 2;
    private static final int FLOOD = 3;

    private static final class Link implements PendingAck.Source {
        boolean gone;

        @Override
        public void finished(PendingAck pending) {}

        @Override
        public boolean isGone() {
            return gone;
        }
    }

    /** Never has room, and is not stalled. */
    private static final class Blocked extends QueryBacklog {
        final List<Integer> shedServices = new ArrayList<>();

        Blocked() {
            super(sheddingAllThatItMay());
        }

        void offer(Link from, int service, int bytes) {
            Aep query = Aep.of(Aip.of(PacketType.QUERY, service, new byte[bytes]), 0);
            offer(query, new PendingAck(from, 0, query, 0));
        }

        @Override
        void missed(Aep query) {
            shedServices.add(query.service());
        }

        @Override
        boolean ready() {
            return false;
        }

        @Override
        void transmit(Aep query, @Nullable PendingAck pending) {}

        @Override
        void reportMissed() {}

        @Override
        @Nullable
        Connection connection() {
            return null;
        }

        @Override
        boolean awaitsAcks() {
            return false;
        }

        @Override
        void stalling() {}
    }

    private static CoreModule.Context sheddingAllThatItMay() {
        return (CoreModule.Context) Proxy.newProxyInstance(
                QueryBacklogTest.class.getClassLoader(),
                new Class<?>[] {CoreModule.Context.class},
                (self, method, args) -> {
                    if (!method.getName().equals("shed")) {
                        return null;
                    }
                    BitSet victims = new BitSet();
                    victims.set(0, ((List<?>) args[1]).size());
                    return victims;
                });
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 150})
    void aFloodOverOneLinkAfterAnotherCostsOthersNothing(int queriesPerLink) {
        Blocked backlog = new Blocked();
        Link honest = new Link();
        for (int sent = 0; sent < 900; sent += queriesPerLink) {
            Link flooding = new Link();
            for (int count = 0; count < queriesPerLink; count++) {
                backlog.offer(honest, HONEST, 1000);
                backlog.offer(flooding, FLOOD, 65_536);
            }
            flooding.gone = true;
        }
        assertThat(backlog.shedServices).containsOnly(FLOOD);
    }
}
