/**
 * Secured links: mutual TLS 1.3 over any connection protocol, the proof of a node's key, and the output lanes. Runs on
 * the node's event loop.
 */
@NullMarked
package anet.link;

import org.jspecify.annotations.NullMarked;
