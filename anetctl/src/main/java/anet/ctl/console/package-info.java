/**
 * The console: the prompt, completion, and commands from a file or a pipe. Commands run on the main thread, and the
 * daemon's events are printed by another.
 */
@NullMarked
package anet.ctl.console;

import org.jspecify.annotations.NullMarked;
