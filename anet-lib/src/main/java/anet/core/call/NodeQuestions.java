package anet.core.call;

import anet.packet.NodeId;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Questions that the nodes themselves answer, rather than their clients. The {@code query} module carries them, and the
 * {@code static} module uses them to learn who holds a record.
 */
public interface NodeQuestions {
    /** The call that sets who answers on this node. The module answers it with its {@code NodeQuestions}. */
    record Register(Responder responder) {}

    @FunctionalInterface
    interface Responder {
        Responder NONE = (cluster, question, answer) -> true;

        /**
         * Returns whether to pass the question on.
         *
         * @param answer may be called later, and more than once
         */
        boolean asked(String cluster, byte[] question, Consumer<byte[]> answer);
    }

    /**
     * Floods a question, and reports each answer whose signature is valid until the lifetime ends.
     *
     * @param viaService 0, or the service on which the question and its answers are to pass through nodes of an earlier version
     */
    void ask(String cluster, byte[] question, int viaService, Duration lifetime, BiConsumer<NodeId, byte[]> answers);
}
