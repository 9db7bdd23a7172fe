/**
 * What all of anetctl's commands build on: their base classes, the context that they are handed, and --exec. Runs on
 * the main thread.
 */
@NullMarked
package anet.ctl.command;

import org.jspecify.annotations.NullMarked;
