/**
 * The mesh handshake: whom to dial, which links to keep, and when to give one up. It runs on the node's event loop, on
 * its context's time.
 */
@NullMarked
package anet.handshake;

import org.jspecify.annotations.NullMarked;
