/** What publishing and mirroring need of the local disk: stamps, ignore patterns and work on trees. It runs in a client. */
@NullMarked
package anet.folder.local;

import org.jspecify.annotations.NullMarked;
