package anet.module;

/** Counts of packets and their bytes, without the overhead of framing and TLS. */
public record Traffic(long packetsIn, long bytesIn, long packetsOut, long bytesOut) {}
