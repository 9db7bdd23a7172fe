/**
 * The worker's side of a batch: it runs jobs for submitters. Each submitter's channel has a thread, and so has each
 * running job.
 */
@NullMarked
package anet.batch.worker;

import org.jspecify.annotations.NullMarked;
