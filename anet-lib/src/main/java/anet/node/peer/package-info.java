/**
 * Clusters and their connections to other nodes. A packet passes the filter, the meter and the upload limits here.
 * Runs on the node's event loop.
 */
@NullMarked
package anet.node.peer;

import org.jspecify.annotations.NullMarked;
