/**
 * An example plug-in. Each class is named in a file under META-INF/services.
 */
@NullMarked
package anet.example;

import org.jspecify.annotations.NullMarked;
