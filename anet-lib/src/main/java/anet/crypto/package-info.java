/**
 * Keys, secrets and their text forms, on Bouncy Castle and the JDK. Keys and secrets are immutable, and any thread may
 * use them. A cipher or a handshake is for one thread at a time.
 */
@NullMarked
package anet.crypto;

import org.jspecify.annotations.NullMarked;
