/**
 * Keys, secrets and their text forms, on Bouncy Castle and the JDK. Immutable values that any thread may use.
 */
@NullMarked
package anet.crypto;

import org.jspecify.annotations.NullMarked;
