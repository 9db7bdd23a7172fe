/**
 * The nine kinds of module, and what the wrapper gives each. Unless a method says otherwise, the node's one event loop
 * makes every call, and a module calls its context from that loop only.
 */
@NullMarked
package anet.module;

import org.jspecify.annotations.NullMarked;
