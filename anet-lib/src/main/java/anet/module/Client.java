package anet.module;

import anet.command.Event;

/** A program that is connected to the node, as a module sees it: a receiver of events. */
public interface Client {
    /**
     * Whether the client has room for an event. If not, a module should wait for {@link CoreModule#writable(Client)}.
     */
    boolean writable();

    void send(Event event);

    /** Sends the event if the client has room, and otherwise drops it. */
    default void sendIfRoom(Event event) {
        if (writable()) {
            send(event);
        }
    }
}
