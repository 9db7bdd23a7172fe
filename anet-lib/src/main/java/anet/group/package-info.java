/**
 * Cluster groups: which clusters a client reaches, and what crosses between them. They run on the node's event loop.
 */
@NullMarked
package anet.group;

import org.jspecify.annotations.NullMarked;
