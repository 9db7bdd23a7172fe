/**
 * The command-line support that anetd, anetctl and anet-pack share: arguments, errors, exit codes and output. Runs on
 * the main thread.
 */
@NullMarked
package anet.cli;

import org.jspecify.annotations.NullMarked;
