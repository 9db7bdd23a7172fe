package anet.module;

import anet.base.AnetException;

/** A TCP connection that leaves the mesh. It reads only when asked to, so its reader sets the pace. */
public interface OutsideSocket {
    /** Asks for one {@link Events#received}. */
    void read();

    /** @param bytes none to end the output */
    void write(byte[] bytes, Runnable written);

    /** @param reset whether the other side is to see an error rather than an end */
    void close(boolean reset);

    interface Events {
        void connected(OutsideSocket socket);

        /** @param bytes none at the end of the input */
        void received(byte[] bytes);

        /** The last event. */
        void failed(AnetException error);
    }
}
