package anet.command;

import anet.base.AnetException;
import anet.base.Failure;
import anet.packet.ByteReader;

/** A request from a client to the daemon. Each command gets exactly one {@link Reply}. */
public sealed interface Command extends Message permits Call, ConfigCommand, NodeCommand, ServiceCommand {

    /**
     * Parses a command. A command with fields that this version does not know is refused, since ignoring a field could
     * do harm.
     */
    static Command read(Frame frame) throws AnetException {
        ByteReader in = frame.body();
        Command command;
        if (frame.code() == SendQueries.CODE) {
            command = SendQueries.read(in);
        } else if (frame.code() == SendOnTopic.CODE) {
            command = new SendOnTopic(in.text(), SendQueries.read(in));
        } else if (frame.code() >= StaticCommand.FIRST_CODE && frame.code() <= StaticCommand.LAST_CODE) {
            command = StaticCommand.read(frame.code(), in);
        } else if (frame.code() >= ChannelCommand.FIRST_CODE && frame.code() <= ChannelCommand.LAST_CODE) {
            command = ChannelCommand.read(frame.code(), in);
        } else if (frame.code() >= ConfigCommand.FIRST_CODE && frame.code() <= ConfigCommand.LAST_CODE) {
            command = ConfigCommand.read(frame.code(), in);
        } else if (frame.code() == Call.CODE) {
            command = new Call(in.text(), in.text(), in.text());
        } else if (frame.code() == Anonymous.CODE) {
            command = Anonymous.read(in);
        } else {
            command = NodeCommand.read(frame.code(), in);
        }
        if (command == null || in.remaining() > 0) {
            throw Failure.INVALID.because(
                    "this daemon does not know command " + frame.code() + " in that form",
                    "restart the daemon from the same version as the client");
        }
        return command;
    }
}
