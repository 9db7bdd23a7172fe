/**
 * The releases of published folders: publishing one as a whole, reading current and earlier ones, and trimming their
 * history. Releases is called on the node's event loop; StoredFolder and FolderWalk run on the storage thread.
 */
@NullMarked
package anet.core.staticdata.release;

import org.jspecify.annotations.NullMarked;
