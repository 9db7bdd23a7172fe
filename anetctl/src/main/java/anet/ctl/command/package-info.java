/**
 * The code that anetctl's commands share: their base classes, their context, and the running of --exec commands. Runs
 * on the main thread.
 */
@NullMarked
package anet.ctl.command;

import org.jspecify.annotations.NullMarked;
