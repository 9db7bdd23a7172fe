/**
 * The submitter's side of a batch: it sends the jobs of a file to workers, retries them and writes their results. The
 * dispatcher's thread makes all decisions, and each worker's channel has a thread that reads it.
 */
@NullMarked
package anet.batch.submitter;

import org.jspecify.annotations.NullMarked;
