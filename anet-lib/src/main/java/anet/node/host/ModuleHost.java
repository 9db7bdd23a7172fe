package anet.node.host;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Json;
import anet.config.Home;
import anet.config.ModuleConfig;
import anet.loader.Formats;
import anet.module.AnetModule;
import anet.module.ModuleContext;
import anet.module.Storage;
import anet.module.Timer;
import anet.module.TransformSettings;
import anet.packet.FormatTag;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs one module instance and implements its {@link ModuleContext}. It catches, counts and logs the module's
 * exceptions; when the module stops, it closes the module's storage and runs no more of its timers or callbacks.
 */
public class ModuleHost<M extends AnetModule> implements ModuleContext {
    /** After this many, only every thousandth exception of an instance is logged. All are counted. */
    private static final int LOGGED_ERRORS = 10;

    /**
     * Repeating timers whose period is a multiple of this are aligned to fire together, because waking up is most of
     * what an idle node does.
     */
    private static final long TIMER_ALIGNMENT_NANOS = 250_000_000;

    @FunctionalInterface
    public interface Step {
        void run() throws IOException;
    }

    private final HostServices services;
    public final M module;
    private final Platform platform;
    private final Logger log;
    private final List<Storage> storages = new ArrayList<>();
    private long errors;
    private boolean stopped;

    public ModuleHost(HostServices services, M module) {
        this.services = services;
        this.module = module;
        this.platform = services.platform();
        this.log = LoggerFactory.getLogger(module.name());
    }

    /** Runs the module's own start method, and cleans up if that fails. */
    public final void start(Step start) throws IOException {
        try {
            start.run();
        } catch (IOException e) {
            release();
            throw e;
        } catch (RuntimeException | Error e) {
            release();
            throw AnetException.of(e).about("module '" + module.name() + "' failed to start");
        }
    }

    public final void stop() {
        guard(module::stop);
        release();
    }

    private void release() {
        stopped = true;
        storages.forEach(Storage::close);
    }

    protected final boolean isStopped() {
        return stopped;
    }

    /** Runs the module's code, unless it has stopped. */
    public final void guard(Runnable task) {
        if (stopped) {
            return;
        }
        try {
            task.run();
        } catch (RuntimeException | Error e) {
            reportError(e);
        }
    }

    /** Calls the module for a result, and returns {@code fallback} if it throws or returns null. */
    public final <T> T guard(Supplier<T> question, T fallback) {
        try {
            return requireNonNull(question.get());
        } catch (RuntimeException | Error e) {
            reportError(e);
            return fallback;
        }
    }

    public final void reportError(Throwable error) {
        services.countModuleError();
        if (++errors <= LOGGED_ERRORS || errors % 1000 == 0) {
            log.error("module '{}' failed (error {})", module.name(), errors, error);
        }
    }

    public final Json status() {
        return guard(module::status, new Json());
    }

    @Override
    public final Logger log() {
        return log;
    }

    @Override
    public final long wallMillis() {
        return platform.wallMillis();
    }

    @Override
    public final long steadyNanos() {
        return platform.steadyNanos();
    }

    @Override
    public final Timer schedule(Duration delay, Runnable task) {
        return platform.schedule(delay, () -> guard(task));
    }

    @Override
    public final Timer repeat(Duration period, Runnable task) {
        return new RepeatingTimer(platform, () -> alignedDelay(period), () -> {
            guard(task);
            return !stopped;
        });
    }

    private Duration alignedDelay(Duration period) {
        if (period.toNanos() % TIMER_ALIGNMENT_NANOS != 0) {
            return period;
        }
        long offsetNanos = (steadyNanos() - services.startedNanos() + TIMER_ALIGNMENT_NANOS / 2) % TIMER_ALIGNMENT_NANOS
                - TIMER_ALIGNMENT_NANOS / 2;
        return period.minusNanos(offsetNanos);
    }

    @Override
    public final void afterBatch(Runnable task) {
        platform.afterBatch(() -> guard(task));
    }

    @Override
    public final RandomGenerator random() {
        return platform.random();
    }

    @Override
    public final <T> void offload(Callable<T> work, Consumer<T> then, Consumer<AnetException> failed) {
        platform.offload(work, guarded(then), guarded(failed));
    }

    private <T> Consumer<T> guarded(Consumer<T> callback) {
        return value -> guard(() -> callback.accept(value));
    }

    @Override
    public final Storage openStorage(Storage.Layout layout) throws IOException {
        return track(platform.openStorage(layout));
    }

    private Storage track(Storage storage) {
        storages.add(storage);
        return new Storage() {
            @Override
            public <T> void submit(Work<T> work, Consumer<T> then, Consumer<AnetException> failed) {
                storage.submit(work, guarded(then), guarded(failed));
            }

            @Override
            public void onDamage(Consumer<DamagedCopy> listener) {
                storage.onDamage(
                        guarded(copy -> listener.accept(new DamagedCopy(track(copy.storage()), copy.finish()))));
            }

            @Override
            public void close() {
                storages.remove(storage);
                storage.close();
            }
        };
    }

    @Override
    public final Home home() {
        return platform.home();
    }

    @Override
    public final OutputStream encode(FormatTag format, TransformSettings settings, OutputStream out)
            throws IOException {
        Formats.Codec codec = services.catalog().formats().tagged(format);
        return codec.module().encode(codec.format(), settings, out);
    }

    @Override
    public final InputStream decode(FormatTag format, TransformSettings settings, InputStream in) throws IOException {
        Formats.Codec codec = services.catalog().formats().tagged(format);
        return codec.module().decode(codec.format(), settings, in);
    }

    @Override
    public final Object call(String callee, Object request) throws AnetException {
        return services.call(module.name(), callee, request);
    }

    @Override
    public final void dropped(String reason, long count) {
        services.dropped(reason, count);
    }

    /** Lets each running instance take over its changed args, so that it need not be replaced. */
    static <M extends AnetModule> void offerArgs(
            InstanceSet<ModuleConfig, ? extends ModuleHost<M>> running, List<ModuleConfig> next, Class<M> kind)
            throws AnetException {
        for (ModuleConfig old : running.configs()) {
            for (ModuleConfig changed : next) {
                ModuleHost<M> host = running.get(old);
                if (host != null && changed.module().equals(old.module()) && !changed.equals(old)) {
                    M parsed = host.services.catalog().create(kind, changed);
                    if (host.guard(() -> host.module.adopt(parsed), false)) {
                        running.rekey(old, changed);
                    }
                }
            }
        }
    }
}
