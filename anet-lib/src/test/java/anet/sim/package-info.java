/**
 * Runs the real wrapper and modules on virtual time, links and disks, all from one seed and on the test's own thread.
 */
@NullMarked
package anet.sim;

import org.jspecify.annotations.NullMarked;
