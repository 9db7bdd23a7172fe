/** Finds out which members hold a record or a release, and answers that for this node. It runs on the event loop. */
@NullMarked
package anet.core.staticdata.holding;

import org.jspecify.annotations.NullMarked;
