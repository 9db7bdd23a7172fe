package anet.group;

import anet.module.ClusterGroup;

/** The {@code isolate} cluster group. Its clients reach all of its clusters, and it copies no packet between them. */
public final class Isolate implements ClusterGroup {
    @Override
    public String name() {
        return "isolate";
    }

    @Override
    public String summary() {
        return "Clients reach all of its clusters, and nothing crosses between them.";
    }

    @Override
    public boolean reaches(String cluster, int service) {
        return true;
    }

    @Override
    public boolean crosses(String from, String to, int service) {
        return false;
    }
}
