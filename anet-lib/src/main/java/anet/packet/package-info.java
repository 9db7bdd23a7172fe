/**
 * Packets, the names that they carry and their byte codecs. Immutable values: no sockets, no threads.
 */
@NullMarked
package anet.packet;

import org.jspecify.annotations.NullMarked;
