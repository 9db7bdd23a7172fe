/**
 * The run-time wrapper, which loads modules and moves packets and commands between them. Node puts the parts in the
 * subpackages together, and Daemon runs a Node on a real home. One event loop runs all of it; only Daemon is called
 * from other threads.
 */
@NullMarked
package anet.node;

import org.jspecify.annotations.NullMarked;
