/**
 * Tests that use the installed launchers from a shell, with real daemons on loopback.
 */
@NullMarked
package anet.e2e;

import org.jspecify.annotations.NullMarked;
