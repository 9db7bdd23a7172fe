/**
 * Work on the store as a whole: export, import, verification, and salvage from a damaged file. Runs on the node's
 * event loop.
 */
@NullMarked
package anet.core.staticdata.backup;

import org.jspecify.annotations.NullMarked;
