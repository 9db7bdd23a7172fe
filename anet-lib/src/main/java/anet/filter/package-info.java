/**
 * The built-in cluster filter. It runs on the node's event loop.
 */
@NullMarked
package anet.filter;

import org.jspecify.annotations.NullMarked;
