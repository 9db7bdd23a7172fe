package anet.core.staticdata.holding;

import anet.base.AnetException;
import anet.base.Failure;
import anet.command.Call;
import anet.core.call.CallArguments;
import anet.core.call.NodeQuestions;
import anet.core.staticdata.release.FolderReads;
import anet.core.staticdata.store.Store;
import anet.core.staticdata.sync.Replica;
import anet.module.Client;
import anet.module.CoreModule;
import anet.module.Request;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Serves clients' {@code static.where} calls, and has this node answer those of other nodes. */
public final class Holdings {
    private final CoreModule.Context context;
    private final Store store;
    private final HoldingResponder responder;
    private final Map<Request, HoldingSurvey> surveys = new HashMap<>();
    private @Nullable NodeQuestions questions;

    public Holdings(CoreModule.Context context, Store store, FolderReads folders, Function<String, Replica> replicas) {
        this.context = context;
        this.store = store;
        this.responder = new HoldingResponder(context, store, folders, replicas);
    }

    /** Registers with the query module, which may have been replaced or removed. */
    public void reconfigured() {
        try {
            questions = (NodeQuestions) context.call("query", new NodeQuestions.Register(responder));
        } catch (AnetException absent) {
            questions = null;
        }
    }

    public void where(Request request, Call call) throws AnetException {
        if (questions == null) {
            throw Failure.REFUSED.because(
                    "members cannot be asked: core module 'query' is not running", "see <CoreModules> in anet.xml");
        }
        HoldingSurvey survey = new HoldingSurvey(
                context, store, questions, request, new CallArguments(call), () -> surveys.remove(request));
        surveys.put(request, survey);
        survey.ask();
    }

    public void gone(Client client) {
        surveys.entrySet().stream()
                .filter(entry -> entry.getKey().client().equals(client))
                .map(Map.Entry::getValue)
                .toList()
                .forEach(HoldingSurvey::cancel);
    }

    public void stop() {
        try {
            context.call("query", new NodeQuestions.Register(NodeQuestions.Responder.NONE));
        } catch (AnetException absent) {
            // The query module has stopped first.
        }
    }
}
