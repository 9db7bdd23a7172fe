package anet.http;

import anet.base.Failure;
import anet.base.Spelling;
import anet.command.ConfigCommand;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP gateway's routing table: each route with its handler, the permission that it needs and the parameters that
 * it takes. docs/openapi.json describes the same routes.
 */
final class Routes {
    static final String RECORD = "/v1/records/";
    private static final String KEY = "{key}";
    private static final String READING = "service group secondary publisher";
    private static final String OPENING = "service group address key hops timeout";
    private static final String LISTENING = "service group key allow hops";

    @FunctionalInterface
    interface Handler {
        void serve(Exchange exchange, RequestParameters parameters) throws IOException;
    }

    /** @param permission null where the token is enough */
    record Route(
            String method, String path, @Nullable Permission permission, String acceptedParameters, Handler handler) {
        List<String> parameterNames() {
            return acceptedParameters.isEmpty() ? List.of() : List.of(acceptedParameters.split(" ", -1));
        }

        boolean matches(String requestPath) {
            return path.endsWith(KEY) ? requestPath.startsWith(RECORD) : path.equals(requestPath);
        }
    }

    static final List<Route> ALL = List.of(
            new Route("GET", "/healthz", null, "", NodeRoutes::health),
            new Route("GET", "/metrics", Permission.STATUS, "", NodeRoutes::metrics),
            new Route("GET", "/v1/status", Permission.STATUS, "", NodeRoutes::status),
            new Route("POST", "/v1/queries", Permission.SEND, "service group ttl anonymous topic", QueryRoutes::send),
            new Route("GET", "/v1/queries", Permission.LISTEN, "service group topic reply", QueryRoutes::listen),
            new Route("POST", "/v1/questions", Permission.SEND, "service group topic timeout", QueryRoutes::ask),
            new Route("POST", "/v1/answers", Permission.SEND, "id exitCode", QueryRoutes::answer),
            new Route("GET", "/v1/members", Permission.STATUS, "group", MemberRoutes::list),
            new Route("DELETE", "/v1/members", Permission.CONFIG_WRITE, "group node", MemberRoutes::forget),
            new Route("GET", "/v1/where", Permission.READ, READING + " primary all timeout", MemberRoutes::where),
            new Route("GET", "/v1/records", Permission.READ, READING + " prefix", RecordRoutes::list),
            new Route("GET", RECORD + KEY, Permission.READ, READING, RecordRoutes::get),
            new Route("HEAD", RECORD + KEY, Permission.READ, READING, RecordRoutes::get),
            new Route(
                    "PUT",
                    RECORD + KEY,
                    Permission.WRITE,
                    "service group secondary sign expires anonymous",
                    RecordRoutes::put),
            new Route(
                    "DELETE",
                    RECORD + KEY,
                    Permission.WRITE,
                    "service group secondary sign anonymous",
                    RecordRoutes::delete),
            new Route("GET", "/v1/channels/open", Permission.CHANNELS, OPENING, ChannelRoute::open),
            new Route("POST", "/v1/channels/open", Permission.CHANNELS, OPENING, ChannelRoute::open),
            new Route("GET", "/v1/channels/listen", Permission.CHANNELS, LISTENING, ChannelRoute::listen),
            new Route("POST", "/v1/channels/listen", Permission.CHANNELS, LISTENING, ChannelRoute::listen),
            new Route("GET", "/v1/config", Permission.CONFIG_READ, "xpath json", NodeRoutes::getConfig),
            new Route(
                    "PUT",
                    "/v1/config",
                    Permission.CONFIG_WRITE,
                    "xpath save",
                    NodeRoutes.change(ConfigCommand.Edit.SET)),
            new Route(
                    "POST",
                    "/v1/config",
                    Permission.CONFIG_WRITE,
                    "xpath save",
                    NodeRoutes.change(ConfigCommand.Edit.ADD)),
            new Route(
                    "DELETE",
                    "/v1/config",
                    Permission.CONFIG_WRITE,
                    "xpath save",
                    NodeRoutes.change(ConfigCommand.Edit.REMOVE)));

    private Routes() {}

    static void serve(Exchange exchange) throws IOException {
        RequestParameters parameters = new RequestParameters(
                exchange.request.uri(), exchange.connection.policy, exchange.connection.context.home());
        List<Route> matching =
                ALL.stream().filter(route -> route.matches(parameters.path)).toList();
        for (Route route : matching) {
            if (route.method.equals(exchange.request.method().name())) {
                if (route.permission != null) {
                    exchange.connection.policy.require(route.permission);
                }
                parameters.allowOnly(route.parameterNames());
                route.handler.serve(exchange, parameters);
                return;
            }
        }
        if (matching.isEmpty()) {
            throw Failure.NOT_FOUND.because(
                    "there is no route " + parameters.path,
                    Spelling.suggest(
                            parameters.path,
                            ALL.stream().map(Route::path).distinct().toList()));
        }
        String methods = matching.stream().map(Route::method).collect(Collectors.joining(", "));
        exchange.headers.set("Allow", methods);
        throw new HttpError(HttpResponseStatus.METHOD_NOT_ALLOWED, parameters.path + " takes " + methods, "");
    }
}
