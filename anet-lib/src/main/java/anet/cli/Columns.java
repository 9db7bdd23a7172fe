package anet.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A text table for people to read: collects rows, and prints them in aligned columns. */
public final class Columns {
    public static final int WIDTH = 80;

    private static final int GAP = 2;

    private final List<List<String>> rows = new ArrayList<>();

    /** Cells must be safe for a terminal already; colour codes take no room. */
    public Columns row(String... cells) {
        rows.add(List.of(cells));
        return this;
    }

    /** Leaves out columns from the right until the table fits, but keeps the first {@code kept}. */
    public Columns dropToFit(int kept) {
        for (int count = rows.get(0).size() - 1;
                count >= kept && lines().stream().anyMatch(line -> width(line) > WIDTH);
                count--) {
            int limit = count;
            rows.replaceAll(row -> row.subList(0, Math.min(limit, row.size())));
        }
        return this;
    }

    public void print(Stdout out) throws IOException {
        for (String line : lines()) {
            out.line(line);
        }
    }

    /** On a terminal, a last cell that does not fit in 80 columns goes on in further lines. A script gets each row as one line. */
    public void printWrapped(Program program) throws IOException {
        Stdout out = program.stdout();
        List<String> lines = lines();
        for (int index = 0; index < lines.size(); index++) {
            String line = lines.get(index);
            String last = rows.get(index).get(rows.get(index).size() - 1);
            if (!program.terminal().isOutput() || width(line) <= WIDTH || !line.endsWith(last)) {
                out.line(line);
                continue;
            }
            StringBuilder current = new StringBuilder(line.substring(0, line.length() - last.length()));
            int margin = width(current.toString());
            for (String word : last.split(" ", -1)) {
                if (width(current + word) > WIDTH) {
                    out.line(current.toString().stripTrailing());
                    current = new StringBuilder(
                            " ".repeat(margin > WIDTH / 2 || margin + width(word) > WIDTH ? GAP : margin));
                }
                current.append(word).append(' ');
            }
            out.line(current.toString().stripTrailing());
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
                line.append(cell).append(" ".repeat(Math.max(0, widths.getOrDefault(column, 0) - width(cell)) + GAP));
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
