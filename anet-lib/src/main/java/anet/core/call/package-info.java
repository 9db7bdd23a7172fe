/** What the built-in modules and the wrapper pass to each other in calls, since they do not import each other. It is used on the event loop. */
@NullMarked
package anet.core.call;

import org.jspecify.annotations.NullMarked;
