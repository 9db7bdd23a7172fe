/**
 * Runs anetctl's commands in the test's own JVM, against embedded nodes with real sockets and stores.
 */
package anet.ctl.testing;
