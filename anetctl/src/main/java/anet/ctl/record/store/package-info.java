/** The static commands that concern the whole store: export, import, verify and decline. They run on the main thread. */
@NullMarked
package anet.ctl.record.store;

import org.jspecify.annotations.NullMarked;
