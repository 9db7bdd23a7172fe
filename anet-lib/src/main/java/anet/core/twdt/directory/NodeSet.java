package anet.core.twdt.directory;

import anet.packet.ByteWriter;
import anet.packet.NodeId;
import java.util.AbstractSet;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable, sorted set of node ids, packed into one array. It takes 16 bytes for each id, where a {@link TreeSet}
 * takes over a hundred.
 */
final class NodeSet extends AbstractSet<NodeId> {
    private final byte[] ids;

    NodeSet(Collection<NodeId> nodes) {
        ByteWriter out = new ByteWriter(nodes.size() * NodeId.BYTES);
        new TreeSet<>(nodes).forEach(node -> out.raw(node.toBytes()));
        ids = out.toBytes();
    }

    @Override
    public int size() {
        return ids.length / NodeId.BYTES;
    }

    @Override
    public boolean contains(@Nullable Object other) {
        if (other instanceof NodeId node) {
            byte[] wanted = node.toBytes();
            for (int low = 0, high = size(); low < high; ) {
                int middle = (low + high) >>> 1;
                int order = Arrays.compareUnsigned(
                        ids, middle * NodeId.BYTES, (middle + 1) * NodeId.BYTES, wanted, 0, wanted.length);
                if (order == 0) {
                    return true;
                } else if (order < 0) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
        }
        return false;
    }

    @Override
    public Iterator<NodeId> iterator() {
        return IntStream.range(0, size())
                .mapToObj(index -> NodeId.of(Arrays.copyOfRange(ids, index * NodeId.BYTES, (index + 1) * NodeId.BYTES)))
                .iterator();
    }
}
