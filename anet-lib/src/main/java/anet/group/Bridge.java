package anet.group;

import anet.module.ClusterGroup;

/** Joins its clusters into one: clients reach all of them, and every packet crosses. */
public final class Bridge implements ClusterGroup {
    @Override
    public String name() {
        return "bridge";
    }

    @Override
    public String summary() {
        return "Clients reach all of its clusters, and packets are copied between them.";
    }

    @Override
    public boolean reaches(String cluster, int service) {
        return true;
    }

    @Override
    public boolean crosses(String from, String to, int service) {
        return true;
    }
}
