/**
 * The HTTP gateway. It runs on the node's event loop, and turns each request into client commands.
 */
@NullMarked
package anet.http;

import org.jspecify.annotations.NullMarked;
