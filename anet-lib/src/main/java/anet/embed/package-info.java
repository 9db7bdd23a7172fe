/**
 * Runs a node inside the caller's JVM. This needs all of anet-lib's dependencies, whereas the SDK client alone needs
 * none.
 */
@NullMarked
package anet.embed;

import org.jspecify.annotations.NullMarked;
