package anet.e2e.support;

/** Shell commands that build plug-ins against the installed library, as docs/modules.md does. */
public final class PlugIn {
    /** The project's example, into the default home. */
    public static final String EXAMPLE = build(
            "example",
            "\"$CHECKOUT\"/example-plugin/src/main/java/anet/example/*.java",
            "\"$CHECKOUT\"/example-plugin/src/main/resources");

    private PlugIn() {}

    public static String build(String name, String sources, String resources) {
        return """
                mkdir -p .anet/modules
                jdk=$(dirname "$(readlink "$ANET_PREFIX/lib/anet/java")")
                "$jdk/javac" -nowarn -proc:none -cp "$ANET_PREFIX/lib/anet/*" -d %1$s-classes %2$s
                "$jdk/jar" cf .anet/modules/%1$s.jar -C %1$s-classes . -C %3$s .
                """.formatted(name, sources, resources);
    }
}
