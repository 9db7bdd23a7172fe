package anet.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import anet.module.Storage;
import anet.module.Table;
import anet.sim.MemoryTables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SqliteStorageTest {
    private static final Storage.Layout LAYOUT = new Storage.Layout("trial", 1, List.of("rows"), List.of("large"));

    @TempDir
    Path folder;

    private Storage open(Storage.Layout layout) throws IOException {
        return SqliteStorage.open(folder.resolve("a b?é%20").resolve("trial.db"), layout, Runnable::run);
    }

    private static <T> CompletableFuture<T> submit(Storage storage, Storage.Work<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        storage.submit(work, result::complete, result::completeExceptionally);
        return result;
    }

    private static List<String> exercise(Table table, long seed) throws IOException {
        Random random = new Random(seed);
        List<String> answers = new ArrayList<>();
        for (int step = 0; step < 500; step++) {
            byte[] key = new byte[1 + random.nextInt(2)];
            random.nextBytes(key);
            switch (random.nextInt(5)) {
                case 0 -> table.put(key, new byte[random.nextInt(3)]);
                case 1 -> table.delete(key);
                case 2 -> answers.add(Arrays.toString(table.get(key)));
                case 3 -> answers.add(Arrays.toString(table.floorKey(key)));
                default ->
                    table.scan(
                            key,
                            new byte[] {(byte) random.nextInt()},
                            (found, value) ->
                                    answers.add(Arrays.toString(found) + value.length) && random.nextInt(9) > 0);
            }
        }
        return answers;
    }

    @ParameterizedTest
    @ValueSource(strings = {"rows", "large"})
    void behavesAsASortedMapAcrossRestarts(String table) throws IOException {
        MemoryTables model = new MemoryTables();
        for (long round = 0; round < 10; round++) {
            long seed = round;
            Storage storage = open(LAYOUT);
            assertThat(submit(storage, tables -> exercise(tables.get(table), seed))
                            .join())
                    .isEqualTo(exercise(model.get("rows"), seed));
            storage.close();
        }
        assertThat(folder.resolve("a b?é%20/trial.db")).isRegularFile();
    }

    @Test
    void workThatFailsIsUndoneAloneThoughItSharedACommit() throws IOException {
        Storage storage = open(LAYOUT);
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        submit(storage, tables -> gate.join());
        List<CompletableFuture<Integer>> results = IntStream.range(0, 3)
                .mapToObj(number -> submit(storage, tables -> {
                    tables.get("rows").put(new byte[] {(byte) number}, new byte[1]);
                    if (number == 1) {
                        throw new IOException("no");
                    }
                    return number;
                }))
                .toList();
        gate.complete(true);
        List<Byte> keys = new ArrayList<>();
        submit(storage, tables -> {
                    keys.clear();
                    tables.get("rows").scanKeys(new byte[1], new byte[] {9}, (key, value) -> keys.add(key[0]));
                    return true;
                })
                .join();
        storage.close();
        assertThat(keys).containsExactly((byte) 0, (byte) 2);
        assertThat(results)
                .extracting(CompletableFuture::isCompletedExceptionally)
                .containsExactly(false, true, false);
    }

    @Test
    void aNewerFormatIsRefusedUntouched() throws IOException {
        open(new Storage.Layout("trial", 2, List.of("later"), List.of())).close();
        Path file = folder.resolve("a b?é%20/trial.db");
        byte[] before = Files.readAllBytes(file);
        assertThatThrownBy(() -> open(LAYOUT))
                .hasMessageContaining("has format version 2, and this program knows up to 1");
        assertThat(file).hasBinaryContent(before);
    }
}
