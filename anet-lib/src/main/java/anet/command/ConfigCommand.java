package anet.command;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import java.util.List;

/**
 * A command that reads or changes the node's configuration. The wrapper answers it, within the rights that anet.xml
 * gives clients.
 */
public sealed interface ConfigCommand extends Command {
    int FIRST_CODE = 8;
    int LAST_CODE = 12;

    static ConfigCommand read(int code, ByteReader in) {
        return switch (code) {
            case 8 -> new Get(in.text(), in.flag());
            case 9 -> new Change(Edit.CODES.get(in.count(Edit.CODES.size() - 1)), in.text(), in.text(), in.flag());
            case 10 -> new AddCluster(in.text(), in.text(), in.text(), in.text());
            case 12 -> new LeaveCluster(in.text());
            default -> new Rotate(in.text(), in.varint(), in.list(1024, ByteReader::text));
        };
    }

    /** Answered with a line or a block of XML for each match; or with a line of JSON for each. */
    record Get(String xpath, boolean json) implements ConfigCommand {
        @Override
        public int code() {
            return 8;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(xpath).flag(json);
        }
    }

    enum Edit {
        /** The attribute gets the value. */
        SET,
        /** The value is XML, and becomes a child of the element. */
        ADD,
        /** The element or the attribute goes. */
        REMOVE;

        private static final List<Edit> CODES = List.of(SET, ADD, REMOVE);
    }

    record Change(Edit edit, String xpath, String value, boolean save) implements ConfigCommand {
        @Override
        public int code() {
            return 9;
        }

        @Override
        public void write(ByteWriter out) {
            out.varint(Edit.CODES.indexOf(edit)).text(xpath).text(value).flag(save);
        }
    }

    /**
     * @param invite empty to found the cluster
     * @param listen HOST:PORT, or empty
     * @param group the existing group to put the cluster in; empty for a new group named after the cluster
     */
    record AddCluster(String name, String invite, String listen, String group) implements ConfigCommand {
        @Override
        public int code() {
            return 10;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(name).text(invite).text(listen).text(group);
        }
    }

    /** @param graceMillis for how long a member that is offline can still trade the old secret for the new */
    record Rotate(String cluster, long graceMillis, List<String> without) implements ConfigCommand {
        @Override
        public int code() {
            return 11;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(cluster).varint(graceMillis).list(without, ByteWriter::text);
        }
    }

    /** Answered with warnings, once the node is no longer in the cluster. */
    record LeaveCluster(String cluster) implements ConfigCommand {
        @Override
        public int code() {
            return 12;
        }

        @Override
        public void write(ByteWriter out) {
            out.text(cluster);
        }
    }
}
