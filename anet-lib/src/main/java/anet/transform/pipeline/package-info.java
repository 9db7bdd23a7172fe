/**
 * Runs data through several formats in a row, and back. The command lines call such a pipeline a CHAIN; it has nothing
 * to do with proxy chains. Runs on the caller's thread.
 */
@NullMarked
package anet.transform.pipeline;

import org.jspecify.annotations.NullMarked;
