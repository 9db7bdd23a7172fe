/**
 * The signed log of a locked cluster, which says who its members and administrators are. Everything here is a pure
 * function of a set of entries, so nodes that have the same entries agree, in whatever order they got them.
 */
@NullMarked
package anet.node.lock;

import org.jspecify.annotations.NullMarked;
