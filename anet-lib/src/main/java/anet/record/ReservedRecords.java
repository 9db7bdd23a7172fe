package anet.record;

import anet.packet.Services;

/**
 * The records that the protocol itself keeps, on the reserved services. No filter sees them and no client can list or
 * delete them, so a node takes only the kinds that are defined here. The only kind is a node's descriptor.
 */
public final class ReservedRecords {
    /** A key has one descriptor, which is named by this primary key and an empty secondary key. */
    public static final String DESCRIPTOR = "relay";

    private ReservedRecords() {}

    /** Whether the record is on a reserved service, and is not a signed, expiring descriptor that fits its own body. */
    public static boolean isUndefined(RecordInfo info) {
        return info.service() > Services.LAST && !isDescriptor(info);
    }

    private static boolean isDescriptor(RecordInfo info) {
        return info.service() == Services.DESCRIPTORS
                && info.name().publisher() != null
                && info.name().primary().equals(DESCRIPTOR)
                && info.name().secondary().isEmpty()
                && info.expires() != null
                && info.size() <= StaticRecord.MAX_INLINE_BYTES;
    }
}
