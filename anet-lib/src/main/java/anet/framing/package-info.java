/** Packet protocols, which frame packets (AEPs) on a link's byte stream. They run on the node's event loop. */
@NullMarked
package anet.framing;

import org.jspecify.annotations.NullMarked;
