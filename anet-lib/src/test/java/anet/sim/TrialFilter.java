package anet.sim;

import anet.module.ClusterFilter;
import anet.module.Connection;
import anet.module.SecurityRequirement;
import anet.packet.Aip;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import picocli.CommandLine.Option;

/**
 * A cluster filter for tests of how a node treats third-party filters. Its options make it drop, shed or throw on the
 * packets of chosen services, or state security requirements.
 */
public final class TrialFilter implements ClusterFilter {
    @Option(names = "--drop-in")
    int dropIn;

    @Option(names = "--drop-out")
    int dropOut;

    @Option(names = "--throw-on")
    int throwOn;

    @Option(names = "--shed")
    int shedFirst;

    @Option(names = "--require")
    List<String> required = new ArrayList<>();

    @Override
    public String name() {
        return "trial";
    }

    @Override
    public String summary() {
        return "Drops, throws or sheds by service.";
    }

    @Override
    public List<SecurityRequirement> requirements() {
        return required.stream()
                .map(definition -> new SecurityRequirement("trial", definition))
                .toList();
    }

    @Override
    public Verdict incoming(Connection from, Aip packet) {
        if (packet.service() == throwOn) {
            throw new IllegalStateException("a bug in a filter");
        }
        return packet.service() == dropIn ? Verdict.DROP : Verdict.PASS;
    }

    @Override
    public Verdict outgoing(Connection to, Aip packet) {
        return packet.service() == dropOut ? Verdict.DROP : Verdict.PASS;
    }

    @Override
    public Optional<BitSet> shed(List<Aip> backlog, long bytes) {
        BitSet victims = new BitSet();
        IntStream.range(0, backlog.size())
                .filter(index -> backlog.get(index).service() == shedFirst)
                .forEach(victims::set);
        return Optional.of(victims);
    }
}
