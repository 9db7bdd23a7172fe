/** Errors, units, and text and file handling that every layer shares. Stateless, so any thread may call it. */
@NullMarked
package anet.base;

import org.jspecify.annotations.NullMarked;
