/**
 * The built-in Data Transformation modules, one format each. They hold no state, and run on the caller's thread; gzip
 * and zstd add workers of their own.
 */
@NullMarked
package anet.transform;

import org.jspecify.annotations.NullMarked;
