/**
 * The age encryption format. It runs on the caller's thread.
 */
@NullMarked
package anet.transform.age;

import org.jspecify.annotations.NullMarked;
