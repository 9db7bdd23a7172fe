/**
 * Flooded queries. Acknowledgements give the back-pressure: a node acknowledges a query to the neighbour it came from
 * once its own listeners and neighbours have acknowledged it, and only the first sender ever waits. No relay stops
 * reading, so a cycle of links cannot deadlock. Runs on the node's event loop.
 */
@NullMarked
package anet.core.query;

import org.jspecify.annotations.NullMarked;
