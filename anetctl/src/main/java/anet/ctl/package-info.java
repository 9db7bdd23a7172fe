/**
 * Client commands, built on the SDK alone. Each parses, calls the SDK and prints, on the main thread.
 */
@NullMarked
package anet.ctl;

import org.jspecify.annotations.NullMarked;
