/**
 * Finds modules on the class path and in jars, and gives each new instance its args. Runs on the caller's thread.
 */
@NullMarked
package anet.loader;

import org.jspecify.annotations.NullMarked;
