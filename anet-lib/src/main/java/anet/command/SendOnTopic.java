package anet.command;

import anet.packet.ByteWriter;

/** Like {@link SendQueries}, with a topic on each query. */
public record SendOnTopic(String topic, SendQueries queries) implements ServiceCommand {
    static final int CODE = 19;

    @Override
    public Target target() {
        return queries.target();
    }

    @Override
    public int code() {
        return CODE;
    }

    @Override
    public void write(ByteWriter out) {
        queries.write(out.text(topic));
    }
}
