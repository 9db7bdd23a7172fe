/** Static records: their names, their metadata and their byte form. Immutable values: no sockets, no threads. */
@NullMarked
package anet.record;

import org.jspecify.annotations.NullMarked;
