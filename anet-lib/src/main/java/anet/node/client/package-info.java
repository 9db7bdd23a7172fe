/**
 * Clients' sessions, and the commands that the wrapper answers itself: registration, status, peers and configuration.
 * Runs on the node's event loop.
 */
@NullMarked
package anet.node.client;

import org.jspecify.annotations.NullMarked;
