package anet.record;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;

/**
 * A release that is kept, with what this node has of its manifest.
 *
 * @param sha256 of the manifest; empty if this node lacks it
 * @param size of the manifest
 */
public record KeptRelease(Release release, String sha256, long size) {
    public static KeptRelease read(ByteReader in) {
        return new KeptRelease(Release.read(in), in.text(), in.varint());
    }

    public ByteWriter write(ByteWriter out) {
        return release.write(out).text(sha256).varint(size);
    }
}
