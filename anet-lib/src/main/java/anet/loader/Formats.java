package anet.loader;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.module.Archive;
import anet.module.DataTransform;
import anet.packet.FormatTag;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The index of all data transformation formats, built in or from a jar. It finds a format and its module by name, by
 * tag, or from the first bytes of some data.
 */
public final class Formats {
    /** A format, and the module that does its work. */
    public record Codec(DataTransform module, DataTransform.Format format) {
        public String name() {
            return format.name();
        }

        public boolean has(DataTransform.Trait trait) {
            return format.traits().contains(trait);
        }

        public Optional<Archive> archive() {
            return module.archive(format);
        }
    }

    private final Map<String, Codec> byName = new TreeMap<>();
    private final Map<Integer, Codec> byTag = new HashMap<>();

    Formats(ModuleCatalog catalog) throws AnetException {
        for (DataTransform module : catalog.all(DataTransform.class)) {
            for (DataTransform.Format format : module.formats()) {
                Codec codec = new Codec(module, format);
                boolean valid = format.name().matches("[a-z0-9][a-z0-9-]*")
                        && format.tag().toString().matches("[!-~]{4}")
                        && format.tag().value() != 0;
                if (!valid
                        || byName.put(format.name(), codec) != null
                        || byTag.put(format.tag().value(), codec) != null) {
                    throw Failure.INVALID.because(
                            "format '" + format.name() + "' (" + format.tag() + ") of module '" + module.name()
                                    + "' has a name or a tag that is taken or not valid",
                            "remove its jar from the modules folder");
                }
            }
        }
    }

    public Collection<Codec> all() {
        return Collections.unmodifiableCollection(byName.values());
    }

    public Codec named(String name) throws AnetException {
        Codec codec = byName.get(name.toLowerCase(Locale.ROOT));
        if (codec == null) {
            throw Failure.INVALID.because("there is no format '" + name + "'", Spelling.suggest(name, byName.keySet()));
        }
        return codec;
    }

    public Codec tagged(FormatTag tag) throws AnetException {
        Codec codec = byTag.get(tag.value());
        if (codec == null) {
            throw Failure.FAILED.because(
                    "no module has the format with the tag '" + tag + "'",
                    "put the jar that has it in the home's modules folder");
        }
        return codec;
    }

    /**
     * Guesses the format of data from its first bytes. Formats with magic bytes are tried first, because an archive's
     * content may look like anything.
     */
    public Optional<Codec> recognise(byte[] head) {
        return byName.values().stream()
                .sorted(Comparator.comparing(codec -> !codec.has(DataTransform.Trait.MAGIC)))
                .filter(codec -> codec.module.recognises(codec.format, head))
                .findFirst();
    }
}
