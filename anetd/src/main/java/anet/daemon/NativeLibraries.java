package anet.daemon;

import com.github.luben.zstd.util.ZstdVersion;
import io.netty.util.internal.PlatformDependent;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Copies the native libraries that this JVM would load out of their jars, for {@code archive-classes}. Otherwise each start
 * copies them to /tmp, where they may not be allowed to run, and where a killed daemon leaves them.
 */
public final class NativeLibraries {
    private NativeLibraries() {}

    /** @param arguments the folder to copy them to */
    public static void main(String[] arguments) throws IOException {
        String arch = System.getProperty("os.arch");
        String netty = PlatformDependent.normalizedArch();
        for (String resource : List.of(
                LibraryLoaderUtil.getNativeLibResourcePath() + "/" + LibraryLoaderUtil.getNativeLibName(),
                "/META-INF/native/libnetty_transport_native_epoll_" + netty + ".so",
                "/META-INF/native/libnetty_tcnative_linux_" + netty + ".so",
                "/META-INF/native/libnetty_quiche42_linux_" + netty + ".so",
                "/com/amazon/corretto/crypto/provider/libamazonCorrettoCryptoProvider.so",
                "/linux/" + arch + "/libzstd-jni-" + ZstdVersion.VERSION + ".so",
                "/net/jpountz/util/linux/" + arch + "/liblz4-java.so")) {
            try (InputStream library = NativeLibraries.class.getResourceAsStream(resource)) {
                if (library != null) {
                    Files.copy(library, Path.of(arguments[0], resource.substring(resource.lastIndexOf('/') + 1)));
                }
            }
        }
    }
}
