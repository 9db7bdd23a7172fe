package anet.e2e;

/** Shell commands that build plug-ins against the installed library, into the default home. */
final class PlugIn {
    /** The format {@code flip}, which inverts every bit. */
    static final String FLIP = """
            mkdir -p plug/META-INF/services .anet/modules
            echo Flip >plug/META-INF/services/anet.module.DataTransform
            cat >Flip.java <<'END'
            import anet.module.*;
            import anet.packet.FormatTag;
            import java.io.*;
            import java.util.*;

            public class Flip implements DataTransform {
                public String name() { return "flip"; }
                public String summary() { return "Inverts every bit."; }
                public List<Format> formats() { return List.of(new Format(FormatTag.of("FLIP"), name(), summary(), Set.of(), Map.of())); }
                public OutputStream encode(Format format, TransformSettings settings, OutputStream out) {
                    return new FilterOutputStream(out) { public void write(int value) throws IOException { out.write(~value); } };
                }
                public InputStream decode(Format format, TransformSettings settings, InputStream in) {
                    return new InputStream() { public int read() throws IOException { int value = in.read(); return value < 0 ? -1 : ~value & 255; } };
                }
            }
            END
            jdk=$(dirname "$(readlink "$ANET_PREFIX/lib/anet/java")")
            "$jdk/javac" -cp "$(echo "$ANET_PREFIX"/lib/anet/anet-lib-*.jar)" -d plug Flip.java
            "$jdk/jar" cf .anet/modules/flip.jar -C plug .
            """;

    private PlugIn() {}
}
