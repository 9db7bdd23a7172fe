/**
 * The commands under 'anetctl static'. They run on the main thread.
 */
@NullMarked
package anet.ctl.record;

import org.jspecify.annotations.NullMarked;
