package anet.sdk;

import anet.base.AnetException;
import anet.command.Command;
import anet.command.ConfigCommand;
import anet.command.Reply;
import java.time.Duration;
import java.util.List;

/**
 * Reads and changes a running node's configuration, within the rights that its anet.xml gives clients. A change that is
 * refused has no effect. Get an instance from {@link AnetClient#configuration}.
 */
public final class Configuration {
    private final DaemonConnection connection;

    Configuration(DaemonConnection connection) {
        this.connection = connection;
    }

    /**
     * Returns what the XPath matches, a line or a block for each match: XML, or the bare value of an attribute or an
     * expression.
     */
    public String get(String xpath) throws AnetException {
        return ((Reply.Text) call(new ConfigCommand.Get(xpath, false))).text();
    }

    /** Returns what the XPath matches, as one JSON object a line. */
    public String getJson(String xpath) throws AnetException {
        return ((Reply.Text) call(new ConfigCommand.Get(xpath, true))).text();
    }

    /** Sets the attribute at the end of the XPath. With {@code save}, the change goes to anet.xml too. */
    public void set(String xpath, String value, boolean save) throws AnetException {
        call(new ConfigCommand.Change(ConfigCommand.Edit.SET, xpath, value, save));
    }

    /** Adds one element, as a child of the element that the XPath names. */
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
     * @param group the existing group to put the cluster in; empty for a new group named after the cluster
     * @return warnings
     */
    public List<String> addCluster(String name, String invite, String listen, String group) throws AnetException {
        return ((Reply.Done) call(new ConfigCommand.AddCluster(name, invite, listen, group))).warnings();
    }

    /**
     * Gives a cluster a new secret, which goes to every member but those named.
     *
     * @param grace for how long a member that is offline can still get the new secret
     * @param without the members to expel, as names, node ids or prefixes of node ids
     */
    public void rotateSecret(String cluster, Duration grace, List<String> without) throws AnetException {
        call(new ConfigCommand.Rotate(cluster, grace.toMillis(), without));
    }

    /**
     * Tells a cluster that this node leaves it, and removes it from the configuration. A node that leaves its only cluster founds a new one.
     *
     * @return warnings
     */
    public List<String> leaveCluster(String cluster) throws AnetException {
        return ((Reply.Done) call(new ConfigCommand.LeaveCluster(cluster))).warnings();
    }

    private Reply call(Command command) throws AnetException {
        return Futures.await(connection.submit(command), AnetClient.REPLY_TIMEOUT);
    }
}
