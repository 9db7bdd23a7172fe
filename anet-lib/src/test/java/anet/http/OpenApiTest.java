package anet.http;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.junit.jupiter.api.Test;

class OpenApiTest {
    @Test
    void describesEveryRouteWithItsParametersAndItsRight() throws IOException {
        Json document = Json.parse(Files.readString(Path.of("../docs/openapi.json")));
        Json paths = document.object("paths");
        List<String> described = new ArrayList<>();
        for (String path : paths.names()) {
            for (String method : paths.object(path).names()) {
                Json operation = paths.object(path).object(method);
                List<String> parameters = operation.list("parameters", Json.class).stream()
                        .map(reference -> document.object("components")
                                .object("parameters")
                                .object(reference.text("$ref").replaceFirst(".*/", "")))
                        .filter(parameter -> !Set.of("path", "header").contains(parameter.text("in")))
                        .map(parameter -> parameter.text("name"))
                        .toList();
                described.add(
                        method.toUpperCase(Locale.ROOT) + " " + path + " " + operation.text("x-right") + parameters);
            }
        }
        assertThat(described)
                .containsExactlyElementsOf(Routes.ALL.stream()
                        .map(route -> route.method() + " " + route.path() + " "
                                + (route.permission() == null
                                        ? ""
                                        : route.permission().word()) + route.parameterNames())
                        .toList());
    }
}
