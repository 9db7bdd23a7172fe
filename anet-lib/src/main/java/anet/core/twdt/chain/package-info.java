/**
 * This node's own proxy chains: building them, keeping them alive, and sharing them between channels. Runs on the
 * node's event loop, with handshakes on workers.
 */
@NullMarked
package anet.core.twdt.chain;

import org.jspecify.annotations.NullMarked;
