/** The named keys in a home, and its aliases for the public keys of others. Any thread may use them. */
@NullMarked
package anet.config.key;

import org.jspecify.annotations.NullMarked;
