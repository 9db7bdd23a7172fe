package anet.e2e.support;

/** Shell commands that put plug-ins into the default home. */
public final class PlugIn {
    /** The project's example, as Maven has built it. */
    public static final String EXAMPLE =
            "mkdir -p .anet/modules; cp \"$CHECKOUT\"/example-plugin/target/example-plugin-*.jar .anet/modules\n";

    private PlugIn() {}

    /** Compiles one against the installed library. */
    public static String build(String name, String sources, String resources) {
        return """
                mkdir -p .anet/modules
                jdk=$(dirname "$(readlink "$ANET_PREFIX/lib/anet/java")")
                "$jdk/javac" -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -nowarn -proc:none -cp "$ANET_PREFIX/lib/anet/*" -d %1$s-classes %2$s
                "$jdk/jar" cf .anet/modules/%1$s.jar -C %1$s-classes . -C %3$s .
                """.formatted(name, sources, resources);
    }
}
