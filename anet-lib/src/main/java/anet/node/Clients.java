package anet.node;

import anet.module.Client;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Every client of every gateway. */
final class Clients {
    private static final int MAX_REMEMBERED = 4096;

    private final Set<Session> sessions = new LinkedHashSet<>();
    private final Map<String, Map<Integer, List<Client>>> listeners = new HashMap<>();

    void add(Session session) {
        sessions.add(session);
    }

    void remove(Session session) {
        sessions.remove(session);
        registrationsChanged();
    }

    List<Session> all() {
        return List.copyOf(sessions);
    }

    void registrationsChanged() {
        listeners.clear();
    }

    List<Client> listeners(String group, int service) {
        Map<Integer, List<Client>> known = listeners.computeIfAbsent(group, unused -> new HashMap<>());
        List<Client> found = known.get(service);
        if (found == null) {
            if (known.size() == MAX_REMEMBERED) {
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
