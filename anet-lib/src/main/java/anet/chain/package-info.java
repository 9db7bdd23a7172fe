/**
 * Chains of Data Transformation formats: their text, their header, running them, and packing and extracting folders.
 * Runs on the caller's thread.
 */
@NullMarked
package anet.chain;

import org.jspecify.annotations.NullMarked;
