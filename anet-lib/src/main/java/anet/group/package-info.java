/**
 * Cluster groups, which decide the clusters that a client reaches and the packets that are copied between those
 * clusters. They run on the node's event loop.
 */
@NullMarked
package anet.group;

import org.jspecify.annotations.NullMarked;
