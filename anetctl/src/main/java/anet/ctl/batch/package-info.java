/**
 * The commands under 'anetctl batch'. They read the options, and leave the work to anet.batch. They run on the main
 * thread.
 */
@NullMarked
package anet.ctl.batch;

import org.jspecify.annotations.NullMarked;
