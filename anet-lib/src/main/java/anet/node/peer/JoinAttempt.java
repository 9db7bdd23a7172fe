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
    private final boolean oneTime;
    private boolean decided;

    private JoinAttempt(List<Address> addresses, boolean oneTime, Consumer<Optional<LinkLoss>> outcome) {
        this.addresses = addresses;
        this.oneTime = oneTime;
        this.outcome = outcome;
    }

    /** The outcome is empty once a link is open; it is a refusal if every address refused, or any refused a one-time invite. */
    public static void attempt(Cluster cluster, List<Address> addresses, Consumer<Optional<LinkLoss>> outcome) {
        JoinAttempt joining = new JoinAttempt(
                addresses.stream().distinct().toList(),
                cluster.admission().lock.isJoining(),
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
        // Such an invite names several members, of which some may be away or have moved. One member's word is enough.
        List<Map.Entry<Address, LinkLoss>> verdict = losses.entrySet().stream()
                .filter(loss -> oneTime
                        && loss.getValue().refused()
                        && loss.getValue().reason().startsWith("it said"))
                .limit(1)
                .toList();
        boolean refused = !verdict.isEmpty() || losses.values().stream().allMatch(LinkLoss::refused);
        String reasons = (verdict.isEmpty() ? losses.entrySet() : verdict)
                .stream()
                        .map(loss -> loss.getKey() + ": " + loss.getValue().reason())
                        .collect(Collectors.joining("; "));
        outcome.accept(result.map(last -> new LinkLoss(reasons, refused)));
    }

    public static AnetException refusal(LinkLoss loss) {
        return Failure.REFUSED.because(
                "cannot join " + loss.reason(),
                loss.reason().contains("--name")
                        ? ""
                        : "'anetctl invite' prints a fresh invite; in a locked cluster, on an administrator");
    }

    public static String warning(LinkLoss loss) {
        return "no link yet to " + loss.reason() + "; the node keeps trying";
    }
}
