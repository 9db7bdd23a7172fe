package anet.module;

/** The packets and bytes that a connection has received and sent, without the overhead of framing and TLS. */
public record Traffic(long packetsIn, long bytesIn, long packetsOut, long bytesOut) {}
