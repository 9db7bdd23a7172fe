package anet.core.staticdata.sync;

import anet.core.staticdata.protocol.SyncMessage;
import anet.core.staticdata.store.Item;
import anet.core.staticdata.store.ItemSet;
import anet.core.staticdata.store.RangeDigest;
import anet.core.staticdata.store.RangeSummary;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The two steps of range-based set reconciliation (Meyer, arXiv 2212.13567), in the form where one side pulls. One step
 * answers questions about ranges of records; the other compares the answer with the local set and chooses the next
 * questions.
 */
public final class Reconciliation {
    private Reconciliation() {}

    public static SyncMessage.Answer answer(ItemSet set, SyncMessage.Ask ask) throws IOException {
        List<Item> items = new ArrayList<>();
        List<RangeSummary> summaries = new ArrayList<>();
        for (SyncMessage.Question question : ask.questions()) {
            List<Item> held = set.items(question.range(), question.listLimit() + 1);
            if (held.size() <= question.listLimit()) {
                items.addAll(held);
            } else {
                summaries.addAll(set.split(question.range(), SyncMessage.SPLIT_PARTS));
            }
        }
        return new SyncMessage.Answer(items, summaries);
    }

    /** The ranges in which the other side may hold something that this node lacks. */
    public static List<SyncMessage.Question> followUp(ItemSet set, List<RangeSummary> summaries) throws IOException {
        List<SyncMessage.Question> questions = new ArrayList<>();
        for (RangeSummary summary : summaries) {
            RangeDigest own = set.digest(summary.range());
            if (summary.count() > 0 && !Arrays.equals(own.fingerprint(), summary.fingerprint())) {
                questions.add(new SyncMessage.Question(summary.range(), own.count() < summary.count() / 2));
            }
        }
        return questions;
    }
}
