/**
 * Static records: their names, what is known of them, and their byte form. Immutable values: no sockets, no threads.
 */
@NullMarked
package anet.record;

import org.jspecify.annotations.NullMarked;
