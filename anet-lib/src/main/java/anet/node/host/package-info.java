/**
 * Runs module instances: starts and stops them as the configuration changes, gives each its context, and contains its
 * exceptions. Runs on the node's event loop.
 */
@NullMarked
package anet.node.host;

import org.jspecify.annotations.NullMarked;
