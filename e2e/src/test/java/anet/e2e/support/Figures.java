package anet.e2e.support;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Repeated measurements of a benchmark. Nothing is asserted about them. */
public final class Figures {
    public static final int RUNS = Integer.getInteger("runs", 5);

    private final List<Double> values = new ArrayList<>();

    @FunctionalInterface
    public interface Work {
        void run() throws Exception;
    }

    @FunctionalInterface
    public interface Measurement {
        double take() throws Exception;
    }

    public static double seconds(Work work) throws Exception {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    /** Takes the measurements in turn, so that a slow spell of the machine falls on all. The first rounds only warm up. */
    public static List<Figures> inTurn(int warmUps, int runs, Measurement... measurements) throws Exception {
        List<Figures> all =
                Stream.generate(Figures::new).limit(measurements.length).toList();
        for (int round = -warmUps; round < runs; round++) {
            for (int index = 0; index < measurements.length; index++) {
                double value = measurements[index].take();
                if (round >= 0) {
                    all.get(index).add(value);
                }
            }
        }
        return all;
    }

    public void add(double value) {
        values.add(value);
    }

    public double median() {
        return quantile(0.5);
    }

    public double quantile(double share) {
        Collections.sort(values);
        return values.get(Math.min(values.size() - 1, (int) (values.size() * share)));
    }

    /** The median, and the range. */
    @Override
    public String toString() {
        return format(median()) + " (" + format(quantile(0)) + " to " + format(quantile(1)) + ")";
    }

    static String format(double value) {
        return new BigDecimal(value).round(new MathContext(3)).toPlainString();
    }

    /** One line of the result, which scripts/figures picks out of Maven's output. */
    public static void report(String work, String result) {
        System.out.println("figure | " + work + " | " + result);
    }

    public static void compare(String work, Figures ours, String peer, Figures theirs) {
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
