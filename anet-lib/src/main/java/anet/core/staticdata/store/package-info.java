/**
 * Records on disk. Store is called on the event loop; StoreTransaction and the classes that it uses run on
 * the storage thread.
 */
@NullMarked
package anet.core.staticdata.store;

import org.jspecify.annotations.NullMarked;
