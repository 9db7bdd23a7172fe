/**
 * The files of a node's home: the lock, the first anet.xml, the secrets, and the check of a configuration. The thread
 * that starts a daemon uses them, and later the event loop.
 */
@NullMarked
package anet.node.home;

import org.jspecify.annotations.NullMarked;
