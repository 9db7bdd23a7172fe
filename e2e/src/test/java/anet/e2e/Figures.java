package anet.e2e;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** Repeated measurements of a benchmark. Nothing is asserted about them. */
final class Figures {
    static final int RUNS = Integer.getInteger("runs", 3);

    private final List<Double> values = new ArrayList<>();

    void add(double value) {
        values.add(value);
        Collections.sort(values);
    }

    /** Adds the seconds that the work takes. */
    void time(Runnable work) {
        long start = System.nanoTime();
        work.run();
        add((System.nanoTime() - start) / 1e9);
    }

    double median() {
        return values.get(values.size() / 2);
    }

    /** The median, and the range. */
    @Override
    public String toString() {
        return String.format(
                Locale.ROOT, "%.3g (%.3g to %.3g)", median(), values.get(0), values.get(values.size() - 1));
    }

    /** One line of the result, which scripts/bench and scripts/trial pick out of Maven's output. */
    static void report(String work, String result) {
        System.out.println("figure | " + work + " | " + result);
    }

    static void compare(String work, Figures ours, String peer, Figures theirs) {
        report(
                work,
                String.format(
                        Locale.ROOT,
                        "ANet %s, %s %s, ratio %.2f",
                        ours,
                        peer,
                        theirs,
                        ours.median() / theirs.median()));
    }
}
