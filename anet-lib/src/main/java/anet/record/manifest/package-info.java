/** The manifest of a release, and what a node tells its clients about one. These are plain values. */
@NullMarked
package anet.record.manifest;

import org.jspecify.annotations.NullMarked;
