/**
 * The chunks of large values: how a value is cut into them, and the tables that say where each one lies and who uses
 * it. Chunker runs on a worker, and ChunkStore with its tables on the storage thread.
 */
@NullMarked
package anet.core.staticdata.chunk;

import org.jspecify.annotations.NullMarked;
