/**
 * The home folder and anet.xml: reading, checking and editing in place. Immutable values: no sockets, no threads.
 */
@NullMarked
package anet.config;

import org.jspecify.annotations.NullMarked;
