/**
 * Moves the bytes of data chunks into and out of the pack files: appending, reading, compaction, repair, and migration
 * from format 1. It is called on the node's event loop, and touches the files on workers.
 */
@NullMarked
package anet.core.staticdata.pack;

import org.jspecify.annotations.NullMarked;
