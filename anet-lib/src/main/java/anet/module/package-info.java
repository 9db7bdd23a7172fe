/**
 * The interfaces of the nine kinds of module, and what the wrapper gives each kind. The wrapper is the part of a node
 * that loads the modules and moves packets and commands between them. Unless a method says otherwise, the node's single
 * event loop makes every call, and a module calls its context from the event loop only.
 */
@NullMarked
package anet.module;

import org.jspecify.annotations.NullMarked;
