/**
 * What the end-to-end tests, benchmarks and trials share: the installation, a sandbox with a shell, and test peers.
 */
package anet.e2e.support;
