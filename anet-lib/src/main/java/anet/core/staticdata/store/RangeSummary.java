package anet.core.staticdata.store;

/** The number of items in a range, and their fingerprint. */
public record RangeSummary(Range range, long count, byte[] fingerprint) {}
