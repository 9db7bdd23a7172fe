/** A step of the build that lays out the jars as they are installed. It is not installed itself. Runs on one thread. */
@NullMarked
package anet.dist;

import org.jspecify.annotations.NullMarked;
