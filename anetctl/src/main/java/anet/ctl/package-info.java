/**
 * The anetctl program. Its commands are in the subpackages, and reach the daemon through the SDK alone. They run on
 * the main thread.
 */
@NullMarked
package anet.ctl;

import org.jspecify.annotations.NullMarked;
