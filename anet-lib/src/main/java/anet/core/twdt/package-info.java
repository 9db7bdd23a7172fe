/**
 * Two-way data transfers. From the bottom up: circuits on links; onion hops and proxies, which relay for others; the
 * switchboard, which joins two proxies; chains, which an end builds; and channels, which outlast any chain. It runs on
 * the node's event loop, with handshakes on workers.
 */
@NullMarked
package anet.core.twdt;

import org.jspecify.annotations.NullMarked;
