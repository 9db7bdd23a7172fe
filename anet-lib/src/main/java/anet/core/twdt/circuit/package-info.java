/**
 * Message pipes: the circuits that share one link, and the onion layers that encrypt a pipe. Runs on the node's event
 * loop.
 */
@NullMarked
package anet.core.twdt.circuit;

import org.jspecify.annotations.NullMarked;
