package anet.core.twdt.circuit;

import anet.module.ModuleContext;
import anet.packet.ByteWriter;
import anet.packet.MalformedException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * The pace of a chain with cover traffic. Time is cut into slots, and each end sends one cell of one size at a random
 * moment of each slot, whether or not it has anything to say. Unlike cells with independent gaps, these never come in
 * a run that could be recognised elsewhere.
 */
public record Cover(int bytesPerSecond) {
    /** At this rate a full cell of a channel passes before the other end gives up on it. */
    public static final int MIN_RATE = 2 << 10;

    public static final int MAX_RATE = 64 << 10;
    private static final int CELL_BYTES = 1024;

    /** What a cell holds of the {@link CellStream}, after its headers. */
    public static final int PIECE_BYTES = CELL_BYTES - 8;

    public Cover {
        if (bytesPerSecond < MIN_RATE || bytesPerSecond > MAX_RATE) {
            throw new MalformedException("cover has the rate " + bytesPerSecond);
        }
    }

    public long slotNanos() {
        return TimeUnit.SECONDS.toNanos(CELL_BYTES) / bytesPerSecond;
    }

    /** Fills a cell with zeros, so that {@link Padding} gives every cell the same size. */
    public static ByteWriter filled(ByteWriter cell) {
        return cell.raw(new byte[CELL_BYTES - Padding.HEADER_BYTES - cell.size()]);
    }

    /** Runs the task once in each slot, for as long as the pipe is open. */
    public void start(ModuleContext context, MessagePipe pipe, Runnable task) {
        runInSlot(context, pipe, task, context.steadyNanos());
    }

    private void runInSlot(ModuleContext context, MessagePipe pipe, Runnable task, long startNanos) {
        long waitNanos = startNanos + context.random().nextLong(slotNanos()) - context.steadyNanos();
        context.schedule(Duration.ofNanos(Math.max(0, waitNanos)), () -> {
            if (!pipe.isClosed()) {
                runInSlot(context, pipe, task, startNanos + slotNanos());
                task.run();
            }
        });
    }
}
