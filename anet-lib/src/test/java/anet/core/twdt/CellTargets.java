package anet.core.twdt;

import anet.FuzzTarget;
import anet.base.Failure;
import anet.command.SendQueries;
import anet.command.StaticCommand;
import anet.command.Target;
import anet.core.twdt.channel.Channel;
import anet.core.twdt.channel.ChannelRequest;
import anet.core.twdt.circuit.Circuit;
import anet.core.twdt.circuit.CircuitTable;
import anet.core.twdt.circuit.MessagePipe;
import anet.core.twdt.circuit.OnionLayer;
import anet.core.twdt.circuit.Padding;
import anet.core.twdt.directory.Descriptor;
import anet.core.twdt.relay.ChainMessage;
import anet.core.twdt.relay.Relay;
import anet.core.twdt.relay.StandingProxy;
import anet.core.twdt.rendezvous.LookupTag;
import anet.crypto.SigningKey;
import anet.crypto.VerifyingKey;
import anet.module.Connection;
import anet.module.CoreModule;
import anet.module.Timer;
import anet.packet.Aep;
import anet.packet.Aip;
import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.packet.HostPort;
import anet.packet.MalformedException;
import anet.packet.PacketType;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;

/** What is inside cells, without the encryption that would keep a fuzzer out. An input is messages, each after a u8 length. */
public final class CellTargets {
    private static final LookupTag TAG = LookupTag.ofSession(new byte[1]);

    /** A node that has one cluster, one link and no other module. Its timers never fire, and its workers never answer. */
    private static final class Bench {
        final Queue<Runnable> later = new ArrayDeque<>();
        final CoreModule.Context context = stub(CoreModule.Context.class);
        final Connection link = stub(Connection.class);
        final CircuitTable circuits = new CircuitTable(context, 16, 1 << 20);
        final Relay relay = new Relay(context, circuits, true, 1 << 20, Long.MAX_VALUE);
        final List<Object> drops = new ArrayList<>();

        Bench() {
            circuits.opened(link);
        }

        <T> T stub(Class<T> kind) {
            return kind.cast(Proxy.newProxyInstance(
                    kind.getClassLoader(),
                    new Class<?>[] {kind},
                    (self, method, arguments) -> switch (method.getName()) {
                        case "afterBatch" -> later.add((Runnable) arguments[0]);
                        case "dropped" -> drops.add(arguments[0]);
                        case "schedule" -> (Timer) () -> {};
                        case "random" -> new Random(1);
                        case "log" -> org.slf4j.helpers.NOPLogger.NOP_LOGGER;
                        case "call" -> throw Failure.NOT_FOUND.because("no such module");
                        case "spread" -> List.of("main");
                        case "cluster" -> "main";
                        case "writable", "send" -> true;
                        case "equals" -> self == arguments[0];
                        case "hashCode" -> 1;
                        case "id", "steadyNanos" -> 1L;
                        default -> null;
                    }));
        }

        void feed(byte[] input, Consumer<byte[]> receiver) {
            for (ByteReader in = new ByteReader(input); in.remaining() > 0; ) {
                receiver.accept(in.raw(in.u8()));
                while (!later.isEmpty()) {
                    later.remove().run();
                }
            }
            if (!drops.isEmpty()) {
                throw new MalformedException("it was counted as " + drops);
            }
        }
    }

    private CellTargets() {}

    private static List<byte[]> seed(ByteWriter... messages) {
        ByteWriter out = new ByteWriter();
        Arrays.stream(messages).forEach(message -> out.u8(message.size()).raw(message.toBytes()));
        return List.of(out.toBytes());
    }

    private static ByteWriter kind(int kind) {
        return new ByteWriter().u8(kind);
    }

    public static FuzzTarget circuits() {
        List<byte[]> seeds = seed(
                kind(Circuit.CREATE | Circuit.FROM_OPENER).i32(1).raw(new byte[48]),
                TAG.write(kind(Circuit.SEEK | Circuit.FROM_OPENER).i32(2)).u8(9),
                kind(Circuit.JOIN | Circuit.FROM_OPENER).i32(3).raw(new byte[16]),
                kind(Circuit.DATA | Circuit.FROM_OPENER).i32(2).u8(0),
                kind(Circuit.CLOSE | Circuit.FROM_OPENER).i32(2));
        return new FuzzTarget("cells", seeds, bytes -> {
            Bench bench = new Bench();
            bench.relay.rendezvous.register(TAG, "main", Target.ALL_SERVICES, pipe -> {});
            bench.feed(
                    bytes,
                    cell -> bench.circuits.cell(
                            bench.link, Aep.of(Aip.of(PacketType.CELL, 1, cell), 0), true, bench.relay));
        });
    }

    public static FuzzTarget proxy() {
        List<byte[]> seeds = seed(
                kind(ChainMessage.PING),
                TAG.write(kind(ChainMessage.REGISTER)),
                TAG.write(kind(ChainMessage.LOOKUP)).flag(true),
                kind(ChainMessage.STREAM).i32(1).u8(0),
                kind(ChainMessage.END_STREAM).i32(2),
                TAG.write(kind(ChainMessage.UNREGISTER)),
                ChainMessage.proxiedCommand(1, new SendQueries(new Target("", 1), 3, List.of(new byte[2]))),
                ChainMessage.proxiedCommand(2, new StaticCommand.Import(new Target("", 1), 1, new byte[2], true)));
        return new FuzzTarget("chain-messages", seeds, bytes -> {
            Bench bench = new Bench();
            bench.feed(bytes, bench.relay.localProxy("main", 1)::send);
        });
    }

    public static FuzzTarget standingChain() {
        ByteWriter messages = new ByteWriter()
                .i32(6)
                .u8(ChainMessage.STREAM)
                .i32(1)
                .u8(ChainMessage.PING)
                .i32(5)
                .u8(ChainMessage.END_STREAM)
                .i32(1);
        List<byte[]> seeds = seed(
                new ByteWriter().u16(1).u8(0).flag(false).bytes(messages.toBytes()),
                new ByteWriter().u16(0).flag(true).bytes(new byte[0]));
        return new FuzzTarget("standing-chains", seeds, bytes -> {
            Bench bench = new Bench();
            List<MessagePipe> ends = MessagePipe.pair(bench.context);
            new StandingProxy(
                            bench.relay,
                            Padding.inside(ends.get(0), bench.context, Padding.SMALLEST_BACKWARD),
                            "main",
                            1,
                            null)
                    .start();
            bench.feed(bytes, ends.get(1)::send);
        });
    }

    public static FuzzTarget channel() {
        List<byte[]> seeds = seed(
                kind(Channel.ACK).varint(0).varint(0),
                kind(Channel.DATA).text("bytes"),
                kind(Channel.END),
                kind(Channel.ACK).varint(6).varint(6),
                kind(Channel.DONE),
                Channel.reset(Failure.FAILED.because("why")));
        return new FuzzTarget("channel-messages", seeds, bytes -> {
            Bench bench = new Bench();
            List<MessagePipe> ends = MessagePipe.pair(bench.context);
            Channel channel = new Channel(bench.context, Duration.ofSeconds(1), bench.stub(Channel.Owner.class));
            channel.attach(ends.get(0));
            channel.write(new byte[5]);
            channel.finish(true, reply -> {});
            bench.feed(bytes, ends.get(1)::send);
        });
    }

    /** The first byte says which of the two it is. */
    public static FuzzTarget greetings() {
        VerifyingKey key = SigningKey.generate(new Random(1)).verifyingKey();
        List<byte[]> seeds = List.of(
                kind(0).raw(new ChannelRequest(
                                        new byte[OnionLayer.KEYS_BYTES],
                                        key,
                                        new byte[ChannelRequest.SESSION_BYTES],
                                        true,
                                        "lab",
                                        "host:80")
                                .toBytes())
                        .toBytes(),
                kind(1).raw(new Descriptor(
                                        key,
                                        0,
                                        true,
                                        Set.of(key.nodeId()),
                                        List.of("lab"),
                                        new Descriptor.Profile("web1", "1.0", 1, false, false, true))
                                .toBytes())
                        .toBytes());
        return new FuzzTarget("greetings-and-descriptors", seeds, bytes -> {
            ByteReader in = new ByteReader(bytes);
            if (in.flag()) {
                Descriptor.read(key, 0, in.rest());
            } else {
                HostPort.parse(ChannelRequest.read(in.rest()).target());
            }
        });
    }
}
