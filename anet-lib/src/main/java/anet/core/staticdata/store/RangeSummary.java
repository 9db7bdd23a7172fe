package anet.core.staticdata.store;

/**
 * What a node tells a neighbour about one range during set reconciliation: the number of items that it holds there, and
 * their fingerprint.
 */
public record RangeSummary(Range range, long count, byte[] fingerprint) {}
