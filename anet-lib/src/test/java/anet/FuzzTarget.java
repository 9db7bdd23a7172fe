package anet;

import anet.packet.MalformedException;
import java.io.IOException;
import java.util.List;

/** A parser, and valid inputs for it. Whatever it is given, it returns or says what is wrong. */
public record FuzzTarget(String name, List<byte[]> seeds, Parser parser) {
    @FunctionalInterface
    public interface Parser {
        void parse(byte[] bytes) throws IOException;
    }

    /** Returns whether the input was taken. Any exception that gets out is a fault. */
    boolean takes(byte[] bytes) {
        try {
            parser.parse(bytes);
            return true;
        } catch (IOException | MalformedException named) {
            return false;
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
