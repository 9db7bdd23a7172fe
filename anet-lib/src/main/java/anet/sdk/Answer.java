package anet.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;

import anet.base.Json;
import anet.packet.NodeId;
import java.util.Base64;

/** One answer to a question. Its node has signed it. */
public final class Answer {
    private final Json json;

    Answer(Json json) {
        this.json = json;
    }

    public NodeId node() {
        return new NodeId(json.text("node"));
    }

    /** The node's name; empty if it has none, or another member claims it too. */
    public String name() {
        return json.text("name");
    }

    /** The name, or else the start of the id. */
    public String label() {
        return name().isEmpty() ? node().brief() : name();
    }

    /** From 0 to 255, as the answering program gave it. */
    public int exitCode() {
        return (int) json.requiredNumber("exitCode");
    }

    public byte[] data() {
        return json.names().contains("text")
                ? json.text("text").getBytes(UTF_8)
                : Base64.getDecoder().decode(json.text("base64"));
    }

    /** Whether the answer was longer than 64 KiB, and was cut there. */
    public boolean isTruncated() {
        return json.flag("truncated");
    }

    /** One line of JSON, as {@code anetctl query ask --json} prints it. */
    @Override
    public String toString() {
        return json.toString();
    }
}
