/**
 * The two ends of a channel: the end-to-end handshake, and a reliable byte stream that outlasts any one chain. Runs on
 * the node's event loop, with handshakes on workers.
 */
@NullMarked
package anet.core.twdt.channel;

import org.jspecify.annotations.NullMarked;
