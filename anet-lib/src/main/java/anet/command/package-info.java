/**
 * What clients and the daemon say to each other, and its framing. Immutable values: no sockets, no threads.
 */
@NullMarked
package anet.command;

import org.jspecify.annotations.NullMarked;
