/**
 * The commands about the node itself: status, peers, keys, configuration, clusters, top and doctor. They run on the
 * main thread.
 */
@NullMarked
package anet.ctl.node;

import org.jspecify.annotations.NullMarked;
