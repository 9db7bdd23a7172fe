package anet.config;

import anet.base.AnetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A parsed element of anet.xml that names a module and its args. Two are equal when the module and the args are the
 * same, wherever the elements stand in the file.
 */
public record ModuleConfig(String module, List<String> args, Element element) {
    static ModuleConfig of(Element element) throws AnetException {
        try {
            return new ModuleConfig(
                    element.attribute("module", "").strip(), ShellWords.split(element.attribute("args", "")), element);
        } catch (IllegalArgumentException e) {
            throw element.problem("args: " + e.getMessage(), "");
        }
    }

    static List<ModuleConfig> of(List<Element> elements) throws AnetException {
        List<ModuleConfig> modules = new ArrayList<>();
        for (Element element : elements) {
            modules.add(of(element));
        }
        return modules;
    }

    static @Nullable ModuleConfig optional(Element parent, String name) throws AnetException {
        List<Element> found = parent.all(name);
        return found.isEmpty() ? null : of(found.get(0));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ModuleConfig that && module.equals(that.module) && args.equals(that.args);
    }

    @Override
    public int hashCode() {
        return Objects.hash(module, args);
    }
}
