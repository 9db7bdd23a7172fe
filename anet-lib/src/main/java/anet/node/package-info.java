/**
 * The run-time wrapper: it loads modules and moves packets and commands between them. One event loop runs all of it;
 * only Daemon and the classes that prepare a home are called from other threads.
 */
@NullMarked
package anet.node;

import org.jspecify.annotations.NullMarked;
