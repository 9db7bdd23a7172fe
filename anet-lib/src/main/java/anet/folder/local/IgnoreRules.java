package anet.folder.local;

import anet.base.AnetException;
import anet.base.Failure;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** The patterns of one .anetignore file, or of the command line, in gitignore's syntax. */
public final class IgnoreRules {
    public static final String FILE_NAME = ".anetignore";

    private static final Pattern NAMED_CLASS =
            Pattern.compile("\\[:(alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit):]");

    private record Rule(Pattern pattern, boolean onlyFolders, boolean excludes) {}

    private final List<Rule> lastFirst = new ArrayList<>();

    /** @param source names the lines in an error */
    public IgnoreRules(List<String> lines, String source) throws AnetException {
        for (String given : lines) {
            String line = given.replaceFirst("(?<!\\\\) +$", "");
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            boolean excludes = !line.startsWith("!");
            boolean onlyFolders = line.endsWith("/");
            String glob = line.substring(excludes ? 0 : 1, line.length() - (onlyFolders ? 1 : 0));
            try {
                String regex = (glob.contains("/") ? "" : "(?:.*/)?")
                        + toRegex(glob.startsWith("/") ? glob.substring(1) : glob);
                lastFirst.add(0, new Rule(Pattern.compile(regex, Pattern.DOTALL), onlyFolders, excludes));
            } catch (PatternSyntaxException e) {
                throw Failure.INVALID.because(source + ": the pattern '" + given
                        + "' has a [ without its ], a wrong range, or a backslash at its end");
            }
        }
    }

    private static String toRegex(String glob) {
        StringBuilder regex = new StringBuilder();
        for (int at = 0; at < glob.length(); ) {
            boolean startsPart = at == 0 || glob.charAt(at - 1) == '/';
            if (startsPart && glob.startsWith("**/", at)) {
                regex.append("(?:.*/)?");
                at += 3;
            } else if (startsPart && glob.substring(at).equals("**")) {
                regex.append(".+");
                at += 2;
            } else if (glob.charAt(at) == '*' || glob.charAt(at) == '?') {
                regex.append(glob.charAt(at++) == '*' ? "[^/]*" : "[^/]");
            } else if (glob.charAt(at) == '[') {
                at = appendClass(glob, at + 1, regex);
            } else {
                at = appendLiteral(glob, at, regex);
            }
        }
        return regex.toString();
    }

    /** Returns where the glob goes on. */
    private static int appendClass(String glob, int start, StringBuilder regex) {
        boolean negated = glob.startsWith("!", start) || glob.startsWith("^", start);
        regex.append(negated ? "(?!/)[^" : "(?!/)[");
        int first = start + (negated ? 1 : 0);
        int at = first;
        while (at == first || !glob.startsWith("]", at)) {
            Matcher named = NAMED_CLASS.matcher(glob).region(at, glob.length());
            if (named.lookingAt()) {
                String name = named.group(1);
                regex.append("\\p{")
                        .append(
                                name.equals("xdigit")
                                        ? "XDigit"
                                        : Character.toUpperCase(name.charAt(0)) + name.substring(1))
                        .append('}');
                at = named.end();
            } else if (glob.startsWith("-", at)) {
                regex.append(glob.charAt(at++));
            } else {
                at = appendLiteral(glob, at, regex);
            }
        }
        regex.append(']');
        return at + 1;
    }

    private static int appendLiteral(String glob, int start, StringBuilder regex) {
        int at = start + (glob.startsWith("\\", start) ? 1 : 0);
        if (at == glob.length()) {
            throw new PatternSyntaxException("it ends early", glob, at);
        }
        regex.append("\\x{").append(Integer.toHexString(glob.codePointAt(at))).append('}');
        return glob.offsetByCodePoints(at, 1);
    }

    /** Whether the last pattern that matches the relative path excludes it; null if none matches. */
    public @Nullable Boolean excludes(String path, boolean isFolder) {
        for (Rule rule : lastFirst) {
            if ((isFolder || !rule.onlyFolders) && rule.pattern.matcher(path).matches()) {
                return rule.excludes;
            }
        }
        return null;
    }
}
