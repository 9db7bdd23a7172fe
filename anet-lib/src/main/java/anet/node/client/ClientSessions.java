package anet.node.client;

import anet.module.Client;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The sessions of all connected clients, from every gateway. It finds, and caches, which clients listen to a service in
 * a group.
 */
public final class ClientSessions {
    private static final int MAX_CACHED = 4096;

    private final Set<ClientSession> sessions = new LinkedHashSet<>();
    private final Map<String, Map<Integer, List<Client>>> listeners = new HashMap<>();

    void add(ClientSession session) {
        sessions.add(session);
    }

    void remove(ClientSession session) {
        sessions.remove(session);
        registrationsChanged();
    }

    public List<ClientSession> all() {
        return List.copyOf(sessions);
    }

    void registrationsChanged() {
        listeners.clear();
    }

    public List<Client> listeners(String group, int service) {
        Map<Integer, List<Client>> known = listeners.computeIfAbsent(group, unused -> new HashMap<>());
        List<Client> found = known.get(service);
        if (found == null) {
            if (known.size() == MAX_CACHED) {
                known.clear();
            }
            found = sessions.stream()
                    .filter(session -> session.registrations.listens(group, service))
                    .map(session -> session.client)
                    .toList();
            known.put(service, found);
        }
        return found;
    }
}
