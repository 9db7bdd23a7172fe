/** Moves the files of a release between a client and its node, many in one command. It runs on the caller's thread. */
@NullMarked
package anet.folder.transfer;

import org.jspecify.annotations.NullMarked;
