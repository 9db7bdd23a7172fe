package anet.base;

import java.util.Objects;

/** Reports the version of ANet that this code belongs to. */
public final class Version {
    private Version() {}

    /** The version in the jar's manifest, or {@code unpackaged} if there is none. */
    public static String current() {
        return Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "unpackaged");
    }
}
