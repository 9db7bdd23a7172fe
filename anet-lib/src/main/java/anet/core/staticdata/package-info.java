/**
 * Static data: records kept by every node, offered to neighbours at once and reconciled by ranges. The module runs on
 * the node's event loop; Ledger and the classes that it uses run inside storage work.
 */
@NullMarked
package anet.core.staticdata;

import org.jspecify.annotations.NullMarked;
