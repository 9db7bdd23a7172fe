/**
 * A node inside the caller's JVM. It needs all of anet-lib's dependencies, where the client alone needs none.
 */
@NullMarked
package anet.embed;

import org.jspecify.annotations.NullMarked;
