/**
 * Two-way data transfers (TWDT): channels through proxy chains. TwdtModule puts the parts together. From the bottom up
 * they are circuit, directory and rendezvous, relay, chain, channel and client. Runs on the node's event loop.
 */
@NullMarked
package anet.core.twdt;

import org.jspecify.annotations.NullMarked;
