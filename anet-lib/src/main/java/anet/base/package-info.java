/**
 * Errors, units, text and file habits that every layer shares. Stateless, so any thread may call it.
 */
@NullMarked
package anet.base;

import org.jspecify.annotations.NullMarked;
