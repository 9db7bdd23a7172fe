/**
 * Flooded queries. Back-pressure is an echo: a node confirms a query to the neighbour it came from once its own
 * listeners and neighbours have confirmed it, and only the first sender ever waits. No relay stops reading, so a cycle
 * of links cannot deadlock. It runs on the node's event loop.
 */
@NullMarked
package anet.core.query;

import org.jspecify.annotations.NullMarked;
