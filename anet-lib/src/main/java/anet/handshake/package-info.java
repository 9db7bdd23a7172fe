/**
 * The mesh handshake, which decides which peers to dial, which links to keep, and when to drop a link. It runs on the
 * node's event loop, and takes the time from its context.
 */
@NullMarked
package anet.handshake;

import org.jspecify.annotations.NullMarked;
