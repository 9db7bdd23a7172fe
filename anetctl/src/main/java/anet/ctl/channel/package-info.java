/**
 * The commands under 'anetctl twdt'. Each direction of a channel is copied on a thread of its own.
 */
@NullMarked
package anet.ctl.channel;

import org.jspecify.annotations.NullMarked;
