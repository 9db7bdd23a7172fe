/**
 * The descriptors in which nodes publish their links, and the choice of a chain's relays from them. Runs on the node's
 * event loop.
 */
@NullMarked
package anet.core.twdt.directory;

import org.jspecify.annotations.NullMarked;
