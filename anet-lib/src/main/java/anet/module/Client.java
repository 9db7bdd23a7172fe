package anet.module;

import anet.command.Event;

/** A program that is connected to the node. */
public interface Client {
    /** Whether it has room for an event. A module that finds it has not should wait to be told that it has. */
    boolean writable();

    void send(Event event);

    /** For an event that may be lost. */
    default void sendIfRoom(Event event) {
        if (writable()) {
            send(event);
        }
    }
}
