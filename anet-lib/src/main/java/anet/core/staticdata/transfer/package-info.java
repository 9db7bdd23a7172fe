/**
 * Fetches the chunks of large values from neighbours. Runs on the node's event loop, with hashing on workers.
 */
@NullMarked
package anet.core.staticdata.transfer;

import org.jspecify.annotations.NullMarked;
