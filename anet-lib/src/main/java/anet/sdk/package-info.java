/**
 * The client library, on JDK channels alone. Any thread may call it; one background thread per client reads from the
 * daemon and completes futures.
 */
@NullMarked
package anet.sdk;

import org.jspecify.annotations.NullMarked;
