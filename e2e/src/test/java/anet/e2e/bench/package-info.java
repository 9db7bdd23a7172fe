/**
 * The benchmarks that scripts/bench runs, with the other tools that ANet is compared with.
 */
package anet.e2e.bench;
