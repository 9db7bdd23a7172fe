/**
 * The compression formats. They run on the caller's thread, and some compress on further threads.
 */
@NullMarked
package anet.transform.compress;

import org.jspecify.annotations.NullMarked;
