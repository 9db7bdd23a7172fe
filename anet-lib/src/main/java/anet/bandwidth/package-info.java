/**
 * The bandwidth manager. It runs on the node's event loop.
 */
@NullMarked
package anet.bandwidth;

import org.jspecify.annotations.NullMarked;
