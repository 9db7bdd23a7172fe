/**
 * Who belongs to a cluster: its secret, the rotation of that secret, and the nodes that have been expelled. Runs on
 * the node's event loop.
 */
@NullMarked
package anet.node.membership;

import org.jspecify.annotations.NullMarked;
