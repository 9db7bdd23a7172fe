/**
 * Runs files of commands on other machines, over channels alone. The thread that calls a Dispatcher owns all of its
 * state; each link has a thread that reads and one that writes, so that neither end ever waits for the other to read.
 */
@NullMarked
package anet.batch;

import org.jspecify.annotations.NullMarked;
