package anet.core.staticdata;


/** The number of items in a range, and their fingerprint. */
record RangeSummary(Range range, long count, byte[] fingerprint) {}
