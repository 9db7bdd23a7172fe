/**
 * How an opener's proxy finds a listener's proxy, and joins it across the mesh. Runs on the node's event loop.
 */
@NullMarked
package anet.core.twdt.rendezvous;

import org.jspecify.annotations.NullMarked;
