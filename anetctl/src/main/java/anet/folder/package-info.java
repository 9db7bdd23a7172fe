/**
 * A folder published as records, and the mirror that keeps a local folder equal to those records. Runs on the caller's
 * thread.
 */
@NullMarked
package anet.folder;

import org.jspecify.annotations.NullMarked;
