/**
 * Connection protocols: the ways that bytes get from one node to another. They run on the node's event loop.
 */
@NullMarked
package anet.transport;

import org.jspecify.annotations.NullMarked;
