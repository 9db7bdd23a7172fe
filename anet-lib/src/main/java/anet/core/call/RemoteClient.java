package anet.core.call;

import anet.base.AnetException;
import anet.module.Client;
import anet.packet.Aep;

/** A client that acts for another node, as the proxy of a chain does. What it sends is incoming traffic. */
public interface RemoteClient extends Client {
    /** Throws if this node's filter would refuse the packet from a neighbour. */
    void checkIncoming(Aep packet) throws AnetException;
}
