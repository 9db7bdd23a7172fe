/**
 * The formats that hold files: tar, MIME and BinHex. They run on the caller's thread.
 */
@NullMarked
package anet.transform.archive;

import org.jspecify.annotations.NullMarked;
