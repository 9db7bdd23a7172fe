/**
 * Two-way data transfers (TWDT): channels through proxy chains. An "end" is the node that opens a channel or listens
 * for one. Each end builds its own chain of relays, and the last relay is its proxy. TwdtModule puts the parts
 * together. From the bottom up they are circuit, directory and rendezvous, relay, chain, channel and client. Runs on
 * the node's event loop.
 */
@NullMarked
package anet.core.twdt;

import org.jspecify.annotations.NullMarked;
