package anet.core.twdt.directory;

import anet.base.Version;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.module.CoreModule;
import anet.module.Timer;
import anet.record.RecordName;
import anet.record.ReservedRecords;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Publishes this node's descriptor in one cluster whenever it changes, and notices when a clone publishes it too. */
public final class OwnDescriptor {
    /** Long, because other nodes judge a descriptor's expiry by their own clocks. */
    private static final Duration LIFETIME = Duration.ofDays(2);

    private static final Duration RENEWAL = Duration.ofHours(12);
    private static final Duration RETRY = Duration.ofSeconds(10);
    private static final Duration LEAVING_TIMEOUT = Duration.ofSeconds(3);

    /** Two clones replace each other's descriptor about this often. */
    private static final Duration CLONE_INTERVAL = Duration.ofSeconds(10);

    /** Long enough for a refused clone to have dialled again. */
    private static final Duration CLONE_MEMORY = Duration.ofMinutes(3);

    private final CoreModule.Context context;
    private final Directory directory;
    private final boolean relays;
    private final long incarnation;
    private List<String> exits;
    private String name;
    private Timer publishing = () -> {};
    private Timer cloneExpiry = () -> {};
    private boolean proxies;
    private boolean changePending;
    private boolean published;
    private boolean leaving;
    private boolean cloned;
    private int replacements;

    OwnDescriptor(
            CoreModule.Context context, Directory directory, boolean relays, List<String> exits, boolean proxies) {
        this.context = context;
        this.directory = directory;
        this.relays = relays;
        this.exits = exits;
        this.proxies = proxies;
        this.name = context.nodeName();
        this.incarnation = context.random().nextLong();
    }

    /** The descriptor as it would be published now. */
    public Descriptor current() {
        return new Descriptor(
                context.nodeKey().verifyingKey(),
                context.wallMillis(),
                relays,
                directory.neighbours(),
                exits,
                new Descriptor.Profile(name, Version.current(), incarnation, leaving, cloned, proxies));
    }

    /** Schedules a new descriptor. Every node must verify it, so in a large cluster changes are batched for longer. */
    public void changed() {
        directory.changed();
        if (!changePending) {
            changePending = true;
            publishAfter(Duration.ofMillis(Math.min(30_000, 100 + 20L * directory.nodes.size())));
        }
    }

    /** Takes the exit subnets, the offer to standing chains and the node's name, as they are now configured. */
    public void configure(List<String> subnets, boolean takesStandingChains) {
        if (!subnets.equals(exits) || proxies != takesStandingChains || !name.equals(context.nodeName())) {
            exits = subnets;
            proxies = takesStandingChains;
            name = context.nodeName();
            changed();
        }
    }

    private void publishAfter(Duration delay) {
        publishing.cancel();
        publishing = context.schedule(delay, () -> {
            changePending = false;
            publish(reply -> {
                published |= reply instanceof Reply.Value;
                if (!changePending) {
                    publishAfter(reply instanceof Reply.Failed ? RETRY : RENEWAL);
                }
            });
        });
    }

    private void publish(Consumer<Reply> then) {
        directory.ask(
                new StaticCommand.Put(
                        Directory.TARGET,
                        RecordName.shared(ReservedRecords.DESCRIPTOR, ""),
                        WriteOptions.PLAIN.signedWith(WriteOptions.NODE_KEY).expiringAfter(LIFETIME),
                        0,
                        current().toBytes()),
                then);
    }

    /** Publishes that this node leaves. {@code done} learns whether a neighbour has that on its disk. */
    public void announceLeaving(Consumer<Boolean> done) {
        leaving = true;
        RecordName own = new RecordName(context.nodeKey().verifyingKey(), ReservedRecords.DESCRIPTOR, "");
        publish(stored -> directory.ask(
                new StaticCommand.AwaitReplicas(Directory.TARGET, own, 1, LEAVING_TIMEOUT.toMillis()), held -> {
                    leaving = false;
                    done.accept(stored instanceof Reply.Value && held instanceof Reply.Done);
                }));
    }

    /**
     * Is told of each stored descriptor under this node's key. One from another run may be left over from before a
     * restart. If it happens again after this node has published anew, another daemon is writing them.
     */
    void stored(Descriptor descriptor) {
        if (published && descriptor.profile().incarnation() != incarnation) {
            published = false;
            if (!changePending) {
                publishAfter(cloned ? CLONE_INTERVAL : Duration.ofSeconds(1));
            }
            if (++replacements > 1) {
                cloneFound();
            } else {
                expireSuspicion();
            }
        }
    }

    public void cloneFound() {
        expireSuspicion();
        if (!cloned) {
            cloned = true;
            context.log()
                    .error(
                            "another daemon in cluster {} uses this node's key, as after cloning a machine; on one of the two, run 'anetd restart --new-key'",
                            directory.cluster);
            changed();
        }
    }

    private void expireSuspicion() {
        cloneExpiry.cancel();
        cloneExpiry = context.schedule(CLONE_MEMORY, () -> {
            replacements = 0;
            if (cloned) {
                cloned = false;
                changed();
            }
        });
    }
}
