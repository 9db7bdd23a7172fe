/**
 * The anet-pack program, which runs Data Transformation modules from the command line, with no daemon. Runs on the main
 * thread.
 */
@NullMarked
package anet.pack;

import org.jspecify.annotations.NullMarked;
