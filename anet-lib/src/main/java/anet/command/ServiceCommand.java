package anet.command;

/** A command for a core module, on a service that the client has registered. */
public sealed interface ServiceCommand extends Command
        permits SendQueries, SendOnTopic, StaticCommand, ChannelCommand, Anonymous {
    Target target();
}
