/**
 * What the built-in DataTransform modules share. The formats are in the subpackages. They run on the caller's thread.
 */
@NullMarked
package anet.transform;

import org.jspecify.annotations.NullMarked;
