/**
 * Module storage on SQLite. Each database has one thread, which runs its work and reports back to the node's event
 * loop.
 */
@NullMarked
package anet.storage;

import org.jspecify.annotations.NullMarked;
