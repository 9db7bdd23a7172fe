/** Writes files whole or privately, and keeps untrusted names inside a folder. Any thread may use it. */
@NullMarked
package anet.base.file;

import org.jspecify.annotations.NullMarked;
