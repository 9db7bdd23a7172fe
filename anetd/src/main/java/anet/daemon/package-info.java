/**
 * The daemon's command line. The main thread starts the node and then waits for signals.
 */
@NullMarked
package anet.daemon;

import org.jspecify.annotations.NullMarked;
