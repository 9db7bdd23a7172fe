package anet.record.manifest;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.Release;

/**
 * A release that is kept, with what this node has of its manifest.
 *
 * @param sha256 of the manifest; empty if this node lacks it
 * @param size of the manifest
 */
public record KeptRelease(Release release, String sha256, long size) {
    public static KeptRelease read(ByteReader in) {
        return new KeptRelease(Manifest.readRelease(in), in.text(), in.varint());
    }

    public ByteWriter write(ByteWriter out) {
        return Manifest.writeRelease(out, release).text(sha256).varint(size);
    }
}
