/**
 * Answers clients' channel commands, and sends their anonymous queries and records down a chain. Runs on the node's
 * event loop.
 */
@NullMarked
package anet.core.twdt.client;

import org.jspecify.annotations.NullMarked;
