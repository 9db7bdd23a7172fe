/**
 * The side that runs a file of jobs: it hands them to workers, retries them and writes their results. One thread
 * decides, and each worker's channel has a thread that reads it.
 */
@NullMarked
package anet.batch.submitter;

import org.jspecify.annotations.NullMarked;
