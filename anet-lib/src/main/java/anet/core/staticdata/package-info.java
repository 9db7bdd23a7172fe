/**
 * Static data: records that every node keeps. StaticModule assembles the parts, which are in the subpackages. Runs on
 * the node's event loop.
 */
@NullMarked
package anet.core.staticdata;

import org.jspecify.annotations.NullMarked;
