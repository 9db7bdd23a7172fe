/** The commands that decide which clusters a node is in, and who else gets in. */
@NullMarked
package anet.ctl.cluster;

import org.jspecify.annotations.NullMarked;
