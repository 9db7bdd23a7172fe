package anet.module;

import anet.command.Event;

/** A program that is connected to the node. */
public interface Client {
    /** Whether it has room for an event. A module that finds it has not should wait to be told that it has. */
    boolean writable();

    void send(Event event);
}
