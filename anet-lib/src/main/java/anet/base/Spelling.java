package anet.base;

import java.util.Collection;
import java.util.Locale;
import java.util.TreeSet;

/** Suggests the nearest valid name for a mistyped name, as the hint of an error. */
public final class Spelling {
    private static final int MAX_COMPARED_CHARS = 64;

    private Spelling() {}

    /** A hint that names the nearest of {@code valid}, or all of them when none is near. */
    public static String suggest(String typed, Collection<String> valid) {
        String wanted =
                typed.substring(0, Math.min(typed.length(), MAX_COMPARED_CHARS)).toLowerCase(Locale.ROOT);
        String nearest = null;
        int best = Math.max(2, wanted.length() / 3) + 1;
        for (String candidate : new TreeSet<>(valid)) {
            int distance = distance(wanted, candidate.toLowerCase(Locale.ROOT));
            if (distance < best) {
                best = distance;
                nearest = candidate;
            }
        }
        if (nearest != null) {
            return "did you mean '" + nearest + "'?";
        }
        return valid.isEmpty() ? "" : "expected one of: " + String.join(", ", new TreeSet<>(valid));
    }

    /** Edit distance, in which swapping two adjacent characters counts once. */
    private static int distance(String from, String to) {
        int[][] cost = new int[from.length() + 1][to.length() + 1];
        for (int row = 0; row <= from.length(); row++) {
            for (int column = 0; column <= to.length(); column++) {
                if (row == 0 || column == 0) {
                    cost[row][column] = row + column;
                    continue;
                }
                int replace = cost[row - 1][column - 1] + (from.charAt(row - 1) == to.charAt(column - 1) ? 0 : 1);
                int least = Math.min(replace, Math.min(cost[row - 1][column], cost[row][column - 1]) + 1);
                boolean swapped = row > 1
                        && column > 1
                        && from.charAt(row - 1) == to.charAt(column - 2)
                        && from.charAt(row - 2) == to.charAt(column - 1);
                cost[row][column] = swapped ? Math.min(least, cost[row - 2][column - 2] + 1) : least;
            }
        }
        return cost[from.length()][to.length()];
    }
}
