/** The list of each cluster's members, which is worked out from their descriptors. It runs on the event loop. */
@NullMarked
package anet.core.twdt.member;

import org.jspecify.annotations.NullMarked;
