package anet.transform.pipeline;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Spelling;
import anet.loader.Formats;
import anet.module.DataTransform;
import anet.packet.FormatTag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A list of formats that data is encoded with in turn, each with its settings, as in
 * {@code tar,zstd:level=19,age,base64}.
 */
public record Pipeline(List<Step> steps) {
    public static final int MAX_STEPS = 16;

    public record Step(Formats.Codec codec, Map<String, String> settings) {}

    public static Pipeline parse(String text, Formats formats) throws AnetException {
        List<Step> steps = new ArrayList<>();
        for (String step : text.split(",", -1)) {
            if (step.isBlank()) {
                throw Failure.INVALID.because(
                        "the chain '" + text + "' has an empty step", "write it like tar,zstd:level=19");
            }
            String[] parts = step.split(":", -1);
            Formats.Codec codec = formats.named(parts[0].strip());
            Map<String, String> settings = new LinkedHashMap<>();
            for (String setting : Arrays.asList(parts).subList(1, parts.length)) {
                String[] pair = setting.split("=", 2);
                String name = pair[0].strip().toLowerCase(Locale.ROOT);
                if (!codec.format().settings().containsKey(name)) {
                    throw Failure.INVALID.because(
                            codec.name() + " has no setting '" + pair[0] + "'",
                            Spelling.suggest(name, codec.format().settings().keySet()));
                }
                settings.put(name, pair.length == 1 ? "" : pair[1]);
            }
            steps.add(new Step(codec, settings));
        }
        checkDepth(steps.size());
        return new Pipeline(List.copyOf(steps));
    }

    public static Pipeline ofTags(List<FormatTag> tags, Formats formats) throws AnetException {
        checkDepth(tags.size());
        List<Step> steps = new ArrayList<>();
        for (FormatTag tag : tags) {
            steps.add(new Step(formats.tagged(tag), Map.of()));
        }
        return new Pipeline(List.copyOf(steps));
    }

    static void checkDepth(int steps) throws AnetException {
        if (steps > MAX_STEPS) {
            throw Failure.REFUSED.because("the chain is deeper than the limit of " + MAX_STEPS + " formats");
        }
    }

    public List<FormatTag> tags() {
        return steps.stream().map(step -> step.codec.format().tag()).toList();
    }

    public boolean encrypts() {
        return steps.stream().anyMatch(step -> step.codec.has(DataTransform.Trait.ENCRYPTS));
    }

    /** The formats' names, without their settings. */
    @Override
    public String toString() {
        return steps.stream().map(step -> step.codec.name()).collect(Collectors.joining(","));
    }
}
