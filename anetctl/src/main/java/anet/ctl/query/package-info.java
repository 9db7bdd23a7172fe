/**
 * The commands under 'anetctl query'. They run on the main thread.
 */
@NullMarked
package anet.ctl.query;

import org.jspecify.annotations.NullMarked;
