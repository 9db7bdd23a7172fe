/**
 * Answers clients' static data commands: put, get, list, delete and watch. Runs on the node's event loop, with
 * chunking on workers.
 */
@NullMarked
package anet.core.staticdata.client;

import org.jspecify.annotations.NullMarked;
