/**
 * A folder as records, and the mirror that keeps a local folder equal to them. Runs on the caller's thread.
 */
@NullMarked
package anet.folder;

import org.jspecify.annotations.NullMarked;
