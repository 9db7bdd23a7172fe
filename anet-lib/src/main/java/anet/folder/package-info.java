/**
 * Publishes a folder as a series of releases, and mirrors them; start at {@link anet.folder.PublishedFolder}. It runs in
 * a client, on the caller's thread.
 */
@NullMarked
package anet.folder;

import org.jspecify.annotations.NullMarked;
