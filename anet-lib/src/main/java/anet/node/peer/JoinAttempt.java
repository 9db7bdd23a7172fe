package anet.node.peer;

import anet.base.AnetException;
import anet.base.Failure;
import anet.module.LinkLoss;
import anet.packet.Address;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Dials all the addresses of a newly added peer and combines the first results into one outcome, so that the user who
 * gave the invite or address learns whether it worked.
 */
public final class JoinAttempt {
    private final List<Address> addresses;
    private final Consumer<Optional<LinkLoss>> outcome;
    private final Map<Address, LinkLoss> losses = new LinkedHashMap<>();
    private boolean decided;

    private JoinAttempt(List<Address> addresses, Consumer<Optional<LinkLoss>> outcome) {
        this.addresses = addresses;
        this.outcome = outcome;
    }

    /** The outcome is empty once a link is open; it is a refusal only if every address refused. */
    public static void attempt(Cluster cluster, List<Address> addresses, Consumer<Optional<LinkLoss>> outcome) {
        JoinAttempt joining = new JoinAttempt(
                addresses.stream().distinct().toList(),
                result -> cluster.environment.platform.afterBatch(() -> outcome.accept(result)));
        for (Address address : joining.addresses) {
            if (cluster.configuredPeers().contains(address)) {
                cluster.tellHandshake(
                        handshake -> handshake.join(address, result -> joining.onResult(address, result)));
            } else {
                joining.onResult(address, Optional.of(new LinkLoss("that is this node's own address", true)));
            }
        }
    }

    private void onResult(Address address, Optional<LinkLoss> result) {
        result.ifPresent(loss -> losses.put(address, loss));
        if (decided || (result.isPresent() && losses.size() < addresses.size())) {
            return;
        }
        decided = true;
        String reasons = losses.entrySet().stream()
                .map(loss -> loss.getKey() + ": " + loss.getValue().reason())
                .collect(Collectors.joining("; "));
        outcome.accept(result.map(
                last -> new LinkLoss(reasons, losses.values().stream().allMatch(LinkLoss::refused))));
    }

    public static AnetException refusal(LinkLoss loss) {
        return Failure.REFUSED.because(
                "cannot join " + loss.reason(), "run 'anetctl invite' on that node for a fresh invite");
    }

    public static String warning(LinkLoss loss) {
        return "no link yet to " + loss.reason() + "; the node keeps trying";
    }
}
