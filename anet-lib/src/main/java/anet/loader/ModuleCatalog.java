package anet.loader;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.config.ClientFiles;
import anet.config.Home;
import anet.config.ModuleConfig;
import anet.module.AnetModule;
import anet.module.BandwidthManager;
import anet.module.ClientConnection;
import anet.module.ClusterFilter;
import anet.module.ClusterGroup;
import anet.module.ConnectionProtocol;
import anet.module.CoreModule;
import anet.module.DataTransform;
import anet.module.HandshakeProtocol;
import anet.module.PacketProtocol;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds modules by kind and name with {@link ServiceLoader}, and creates instances of them with their args. Built-in
 * modules are found in the same way as those from third-party jars.
 */
public final class ModuleCatalog {
    /** The kinds of module. Each interface has the same name as its element in anet.xml. */
    public static final List<Class<? extends AnetModule>> KINDS = List.of(
            ClientConnection.class,
            ClusterGroup.class,
            CoreModule.class,
            ClusterFilter.class,
            HandshakeProtocol.class,
            PacketProtocol.class,
            ConnectionProtocol.class,
            BandwidthManager.class,
            DataTransform.class);

    private final ClassLoader loader;
    private final Map<Class<?>, Map<String, Supplier<?>>> factories = new ConcurrentHashMap<>();

    private @Nullable Formats formats;

    private ModuleCatalog(ClassLoader loader) {
        this.loader = loader;
    }

    /** The modules of the class path. */
    public static ModuleCatalog builtIn() {
        return new ModuleCatalog(ModuleCatalog.class.getClassLoader());
    }

    /** The modules of the class path and of the home's jars. A member of a service's group may be unable to read those. */
    public static ModuleCatalog of(Home home) throws IOException {
        Path folder = home.modules();
        if (!Files.isDirectory(folder) || (ClientFiles.isSocketOnly(home) && !Files.isReadable(folder))) {
            return builtIn();
        }
        List<URL> jars = new ArrayList<>();
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.sorted().toList()) {
                if (file.toString().toLowerCase(Locale.ROOT).endsWith(".jar")) {
                    checkJar(file);
                    jars.add(file.toUri().toURL());
                }
            }
        }
        return new ModuleCatalog(new URLClassLoader(jars.toArray(URL[]::new), ModuleCatalog.class.getClassLoader()));
    }

    /** Rejects a damaged jar, which a class loader would skip silently. */
    private static void checkJar(Path file) throws AnetException {
        try {
            new JarFile(file.toFile()).close();
        } catch (IOException e) {
            throw Failure.INVALID.because(file + " is not a readable jar: " + AnetException.describe(e));
        }
    }

    /** A new instance of each module of a kind, without args, in the order of their names. */
    public <M extends AnetModule> List<M> all(Class<M> kind) throws AnetException {
        return factories(kind).values().stream()
                .map(factory -> kind.cast(factory.get()))
                .toList();
    }

    public synchronized Formats formats() throws AnetException {
        if (formats == null) {
            formats = new Formats(this);
        }
        return formats;
    }

    /** A new instance for an element of the configuration. Errors name the element and its line. */
    public <M extends AnetModule> M create(Class<M> kind, ModuleConfig config) throws AnetException {
        try {
            return create(kind, config.module(), config.args());
        } catch (AnetException e) {
            throw config.element().problem(e.getMessage(), e.hint());
        }
    }

    public <M extends AnetModule> M create(Class<M> kind, String name, List<String> args) throws AnetException {
        Supplier<?> factory = factories(kind).get(name);
        if (factory == null) {
            throw Failure.INVALID.because(
                    "there is no " + kind.getSimpleName() + " module '" + name + "'",
                    Spelling.suggest(name, factories(kind).keySet()));
        }
        try {
            return prepare(kind.cast(factory.get()), args);
        } catch (RuntimeException | Error e) {
            throw Failure.INVALID.because("module '" + name + "' failed on its args: " + AnetException.describe(e));
        }
    }

    private static <M extends AnetModule> M prepare(M module, List<String> args) throws AnetException {
        Optional<String> obstacle = module.unavailable();
        if (obstacle.isPresent()) {
            throw Failure.INVALID.because("module '" + module.name() + "' cannot run here: " + obstacle.get());
        }
        ModuleArgs.parse(module, args);
        return module;
    }

    private <M extends AnetModule> Map<String, Supplier<?>> factories(Class<M> kind) throws AnetException {
        Map<String, Supplier<?>> known = factories.get(kind);
        if (known != null) {
            return known;
        }
        Map<String, Supplier<?>> found = new TreeMap<>();
        try {
            for (ServiceLoader.Provider<M> provider :
                    ServiceLoader.load(kind, loader).stream().toList()) {
                String name = provider.get().name();
                if (found.put(name, provider) != null) {
                    throw Failure.INVALID.because("two " + kind.getSimpleName() + " modules are named '" + name
                            + "'; one is " + provider.type().getName());
                }
            }
        } catch (ServiceConfigurationError | LinkageError | RuntimeException e) {
            throw Failure.INVALID.because(
                    "cannot load a " + kind.getSimpleName() + " module: " + e.getMessage(),
                    "remove or rebuild its jar");
        }
        factories.put(kind, found);
        return found;
    }
}
