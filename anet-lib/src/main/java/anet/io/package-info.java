/**
 * Netty's event loop and socket classes: epoll where it loads, NIO otherwise. Runs on the node's event loop.
 */
@NullMarked
package anet.io;

import org.jspecify.annotations.NullMarked;
