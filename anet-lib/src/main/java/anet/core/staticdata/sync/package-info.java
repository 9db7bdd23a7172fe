/**
 * Keeps a cluster's records equal to those of its neighbours: new records are offered at once, and the rest is found
 * by set reconciliation. Runs on the node's event loop.
 */
@NullMarked
package anet.core.staticdata.sync;

import org.jspecify.annotations.NullMarked;
