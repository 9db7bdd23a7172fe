/**
 * Static data: records that every node keeps. StaticModule puts the parts in the subpackages together. Runs on the
 * node's event loop.
 */
@NullMarked
package anet.core.staticdata;

import org.jspecify.annotations.NullMarked;
