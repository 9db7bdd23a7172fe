/**
 * Client connections: the ways that programs reach the node. They run on the node's event loop.
 */
@NullMarked
package anet.gateway;

import org.jspecify.annotations.NullMarked;
