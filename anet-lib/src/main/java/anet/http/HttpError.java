package anet.http;

import anet.base.AnetException;
import anet.base.Units;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;

/** An error that the HTTP gateway sends as a response, with its status code, a message and a hint. */
final class HttpError extends IOException {
    private static final long serialVersionUID = 1;

    final int status;
    final String hint;

    HttpError(HttpResponseStatus status, String message, String hint) {
        super(message);
        this.status = status.code();
        this.hint = hint;
    }

    static HttpError of(IOException cause) {
        if (cause instanceof HttpError known) {
            return known;
        }
        AnetException error = AnetException.of(cause);
        HttpResponseStatus status =
                switch (error.failure()) {
                    case INVALID -> HttpResponseStatus.BAD_REQUEST;
                    case NOT_FOUND -> HttpResponseStatus.NOT_FOUND;
                    case REFUSED -> HttpResponseStatus.FORBIDDEN;
                    case TIMED_OUT -> HttpResponseStatus.GATEWAY_TIMEOUT;
                    default -> HttpResponseStatus.INTERNAL_SERVER_ERROR;
                };
        return new HttpError(status, error.getMessage(), error.hint());
    }

    static HttpError tooLarge(long limitBytes) {
        return new HttpError(
                HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE,
                "the body is over the limit of " + Units.formatSize(limitBytes),
                "");
    }
}
