package anet.module;

import anet.base.AnetException;

/**
 * A TCP connection from an exit node to a host outside the mesh. It reads only when asked to, so its user sets the
 * pace.
 */
public interface OutsideSocket {
    /** Asks for one {@link Events#received}. */
    void read();

    /**
     * Writes the bytes, then runs {@code written}.
     *
     * @param bytes empty to end the output
     */
    void write(byte[] bytes, Runnable written);

    /**
     * Closes the connection.
     *
     * @param reset whether the other side is to see an error rather than an end
     */
    void close(boolean reset);

    /** The callbacks that report what happens on the connection. */
    interface Events {
        void connected(OutsideSocket socket);

        /**
         * Delivers the result of one read.
         *
         * @param bytes empty at the end of the input
         */
        void received(byte[] bytes);

        /** The connection has failed. No event follows. */
        void failed(AnetException error);
    }
}
