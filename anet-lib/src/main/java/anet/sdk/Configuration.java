package anet.sdk;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.ConfigCommand;
import anet.command.Reply;
import java.time.Duration;
import java.util.List;

/** A node's configuration, within the rights that its anet.xml gives clients. A refused change changes nothing. */
public final class Configuration {
    private final DaemonConnection link;

    Configuration(DaemonConnection link) {
        this.link = link;
    }

    /** The matches, a line or a block each: XML, or the bare value of an attribute or an expression. */
    public String get(String xpath) throws AnetException {
        return ((Reply.Text) call(new ConfigCommand.Get(xpath, false))).text();
    }

    /** The matches, one JSON object a line. */
    public String getJson(String xpath) throws AnetException {
        return ((Reply.Text) call(new ConfigCommand.Get(xpath, true))).text();
    }

    /** Sets the attribute at the end of the XPath. With {@code save}, the change goes to anet.xml too. */
    public void set(String xpath, String value, boolean save) throws AnetException {
        call(new ConfigCommand.Change(ConfigCommand.Edit.SET, xpath, value, save));
    }

    /** Adds one element, as a child of the one that the XPath names. */
    public void add(String xpath, String xml, boolean save) throws AnetException {
        call(new ConfigCommand.Change(ConfigCommand.Edit.ADD, xpath, xml, save));
    }

    /** Removes the element or the attribute that the XPath names. */
    public void remove(String xpath, boolean save) throws AnetException {
        call(new ConfigCommand.Change(ConfigCommand.Edit.REMOVE, xpath, "", save));
    }

    /**
     * Joins a further cluster, or founds one if the invite is empty.
     *
     * @param listen HOST:PORT, or empty
     * @param group the existing group to put it in; empty for a new one of the cluster's name
     * @return warnings
     */
    public List<String> addCluster(String name, String invite, String listen, String group) throws AnetException {
        return ((Reply.Done) call(new ConfigCommand.AddCluster(name, invite, listen, group))).warnings();
    }

    /**
     * Gives a cluster a new secret, which goes to every member but those named.
     *
     * @param grace for how long a member that is away can still get it
     * @param without node ids, or their starts
     */
    public void rotateSecret(String cluster, Duration grace, List<String> without) throws AnetException {
        call(new ConfigCommand.Rotate(cluster, grace.toMillis(), without));
    }

    private Reply call(Command command) throws AnetException {
        return Futures.await(link.submit(command), AnetClient.PATIENCE);
    }
}
