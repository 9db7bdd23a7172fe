/**
 * The messages between a batch's submitter and its workers, and their framing on a channel. Each channel has a thread
 * that writes to it.
 */
@NullMarked
package anet.batch.protocol;

import org.jspecify.annotations.NullMarked;
