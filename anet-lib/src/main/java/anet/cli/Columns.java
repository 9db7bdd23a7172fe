package anet.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A text table for people to read: collects rows, and prints them in aligned columns. */
public final class Columns {
    private final List<List<String>> rows = new ArrayList<>();

    /** Cells must be safe for a terminal already; colour codes take no room. */
    public Columns row(String... cells) {
        rows.add(List.of(cells));
        return this;
    }

    public void print(Stdout out) throws IOException {
        for (String line : lines()) {
            out.line(line);
        }
    }

    public List<String> lines() {
        List<String> lines = new ArrayList<>();
        Map<Integer, Integer> widths = new HashMap<>();
        for (List<String> row : rows) {
            for (int column = 0; column < row.size() - 1; column++) {
                widths.merge(column, width(row.get(column)), Math::max);
            }
        }
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < row.size(); column++) {
                String cell = row.get(column);
                line.append(cell).append(" ".repeat(Math.max(0, widths.getOrDefault(column, 0) - width(cell)) + 2));
            }
            lines.add(line.toString().stripTrailing());
        }
        return lines;
    }

    private static int width(String cell) {
        String plain = cell.indexOf('\033') < 0 ? cell : cell.replaceAll("\033\\[\\d+m", "");
        return plain.codePointCount(0, plain.length());
    }
}
