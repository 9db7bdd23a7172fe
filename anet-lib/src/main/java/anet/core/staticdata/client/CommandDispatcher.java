package anet.core.staticdata.client;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Anonymous;
import anet.command.Command;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.core.staticdata.backup.Exporter;
import anet.core.staticdata.backup.Importer;
import anet.core.staticdata.backup.Verifier;
import anet.core.staticdata.chunk.ValueContent;
import anet.core.staticdata.pack.Packs;
import anet.core.staticdata.release.FolderReads;
import anet.core.staticdata.release.Releases;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.sync.Replica;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.Request;
import anet.record.StaticRecord;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Passes clients' static data commands (put, get, list, export and so on) to the classes that carry them out. Each
 * client's commands start in the order in which they were sent.
 */
public final class CommandDispatcher {
    private final CoreModule.Context context;
    private final Store store;
    private final AnonymousVersions anonymousVersions = new AnonymousVersions();
    private final Packs packs;
    private final Watchers watchers;
    private final Function<String, Replica> replicas;
    private final RecordReads reads;
    private final Releases releases;
    private final FolderReads folders;
    private final Map<Client, ClientCommandQueue> queues = new HashMap<>();

    public CommandDispatcher(
            CoreModule.Context context,
            Packs packs,
            Watchers watchers,
            Releases releases,
            FolderReads folders,
            Function<String, Replica> replicas) {
        this.releases = releases;
        this.folders = folders;
        this.context = context;
        this.store = packs.store;
        this.packs = packs;
        this.watchers = watchers;
        this.replicas = replicas;
        this.reads = new RecordReads(context, packs);
    }

    public void add(Request request) {
        ClientCommandQueue queue = queues.computeIfAbsent(request.client(), client -> new ClientCommandQueue());
        queue.enqueue(request, next -> start(request, queue, next));
    }

    private void start(Request request, ClientCommandQueue queue, Runnable next) throws AnetException {
        Command command = unwrap(request);
        if (request.command() instanceof StaticCommand.Stage) {
            // It takes effect after the batches before it, which do not flush by themselves.
            queue.flushes++;
            packs.writer.flush();
        }
        if (command instanceof StaticCommand.StageFiles files) {
            new FileBatch(context, packs, releases, request.client(), queue).start(request, files);
            next.run();
        } else if (command instanceof StaticCommand.Append append) {
            upload(queue, append.handle()).append(append.bytes(), next, () -> request.reply(Reply.DONE), request::fail);
        } else if (command instanceof StaticCommand.Put put
                && (put.handle() != 0 || put.value().length > StaticRecord.MAX_INLINE_BYTES)) {
            putLarge(request, put, queue, next);
        } else if (command instanceof StaticCommand.Put || command instanceof StaticCommand.Delete) {
            queue.takeEffect(request, nothing -> runQuick(request, queue), () -> {});
            next.run();
        } else {
            queue.takeEffect(
                    request,
                    done -> {
                        if (!startSlow(request, queue, done)) {
                            runQuick(request, queue);
                            done.run();
                        }
                    },
                    next);
        }
    }

    private static Command unwrap(Request request) {
        return request.command() instanceof StaticCommand.Stage stage ? stage.put() : request.command();
    }

    private void write(Request request, StaticCommand.Put put, ValueContent content, Consumer<Reply> then)
            throws IOException {
        RecordWrite write = new RecordWrite(context, store, request, put.name(), put.options(), content);
        if (request.command() instanceof StaticCommand.Stage) {
            write.stage(releases, request.client(), then);
        } else {
            store.write(write::decide, then, error -> then.accept(new Reply.Failed(error)));
        }
    }

    public void gone(Client client) {
        ClientCommandQueue queue = queues.remove(client);
        if (queue != null) {
            queue.close();
        }
    }

    /** Starts the command if it is of a kind that calls {@code next} by itself, and returns whether it was. */
    private boolean startSlow(Request request, ClientCommandQueue queue, Runnable next) throws IOException {
        Command command = request.command();
        if (command instanceof Anonymous anonymous) {
            writeAnonymously(request, (StaticCommand) anonymous.inner(), queue, next);
        } else if (command instanceof StaticCommand.Export export) {
            queue.open(
                            export.handle(),
                            Exporter.class,
                            () -> new Exporter(
                                    context,
                                    packs,
                                    request.group(),
                                    export.target().service()))
                    .next(request, next);
        } else if (command instanceof StaticCommand.Import piece) {
            queue.open(piece.handle(), Importer.class, () -> new Importer(context, packs, request.group()))
                    .add(request, piece, next);
        } else {
            return false;
        }
        return true;
    }

    private void runQuick(Request request, ClientCommandQueue queue) throws IOException {
        Command command = unwrap(request);
        if (command instanceof StaticCommand.Put put) {
            write(request, put, ValueContent.inline(put.value()), request::reply);
        } else if (command instanceof StaticCommand.Delete delete) {
            store.write(
                    new RecordWrite(context, store, request, delete.name(), delete.options(), null)::decide,
                    request::reply,
                    request::fail);
        } else if (command instanceof StaticCommand.Get get) {
            reads.get(request, get, queue);
        } else if (command instanceof StaticCommand.Read read) {
            reads.read(request, read, queue);
        } else if (command instanceof StaticCommand.ListRecords list) {
            reads.list(request, list);
        } else if (command instanceof StaticCommand.ListServices) {
            reads.listServices(request);
        } else if (command instanceof StaticCommand.ListReleases list) {
            folders.listReleases(request, list);
        } else if (command instanceof StaticCommand.SurveyFolder survey) {
            folders.survey(request, survey);
        } else if (command instanceof StaticCommand.ReadFiles read) {
            folders.readFiles(request, read);
        } else if (command instanceof StaticCommand.Release release) {
            // The handle is closed only after the storage work already queued, which still needs the handle's pins.
            Runnable close = queue.detach(release.handle());
            store.read(
                    transaction -> Reply.DONE,
                    done -> {
                        close.run();
                        request.reply(done);
                    },
                    error -> {
                        close.run();
                        request.fail(error);
                    });
        } else if (command instanceof StaticCommand.Watch watch) {
            watchers.set(request, watch);
        } else if (command instanceof StaticCommand.AwaitReplicas) {
            new ReplicaWait(context, store, replicas, request, queue).ask();
        } else if (command instanceof StaticCommand.Verify) {
            new Verifier(context, packs, request, queue::isClosed).start();
        }
    }

    private void writeAnonymously(Request request, StaticCommand command, ClientCommandQueue queue, Runnable next)
            throws IOException {
        int handle = command instanceof StaticCommand.Append append
                ? append.handle()
                : command instanceof StaticCommand.Put put ? put.handle() : 0;
        if (!(command instanceof StaticCommand.Append
                || command instanceof StaticCommand.Put
                || command instanceof StaticCommand.Delete)) {
            throw Failure.INVALID.because("only a write can be anonymous");
        }
        Supplier<AnonymousWrite> factory =
                () -> new AnonymousWrite(context, store, anonymousVersions, queue.nextNumber());
        AnonymousWrite write = handle == 0 ? factory.get() : queue.open(handle, AnonymousWrite.class, factory);
        if (command instanceof StaticCommand.Put) {
            queue.release(handle);
        }
        write.run(request, command, next);
    }

    private Upload upload(ClientCommandQueue queue, int handle) throws AnetException {
        return queue.open(handle, Upload.class, () -> new Upload(context, packs));
    }

    private void putLarge(Request request, StaticCommand.Put put, ClientCommandQueue queue, Runnable next)
            throws AnetException {
        Upload upload = put.handle() == 0 ? new Upload(context, packs) : upload(queue, put.handle());
        // The put ends the handle, but its pins are needed until the record is stored.
        queue.detach(put.handle());
        Consumer<Reply> finish = reply -> {
            upload.close();
            request.reply(reply);
        };
        Consumer<AnetException> fail = error -> finish.accept(new Reply.Failed(error));
        Consumer<Runnable> effect = queue.reserveEffect();
        upload.finish(
                put.value(),
                content -> effect.accept(() -> {
                    try {
                        // A client that has disconnected never got a reply, so its record must not be stored.
                        if (queue.isClosed()) {
                            throw Failure.FAILED.because("the client has gone");
                        }
                        write(request, put, content, finish);
                    } catch (IOException | RuntimeException e) {
                        fail.accept(AnetException.of(e));
                    }
                }),
                error -> effect.accept(() -> fail.accept(error)));
        next.run();
    }
}
