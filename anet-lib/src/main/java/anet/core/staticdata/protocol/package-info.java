/**
 * The messages and packets that the static modules of two neighbours exchange. Any thread may use them.
 */
@NullMarked
package anet.core.staticdata.protocol;

import org.jspecify.annotations.NullMarked;
