/**
 * What a node does for other nodes' chains, as a relay in the middle or as the proxy at the end. Runs on the node's
 * event loop, with handshakes on workers.
 */
@NullMarked
package anet.core.twdt.relay;

import org.jspecify.annotations.NullMarked;
