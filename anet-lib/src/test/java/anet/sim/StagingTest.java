package anet.sim;

import static org.assertj.core.api.Assertions.assertThat;

import anet.base.Failure;
import anet.command.Reply;
import anet.command.StaticCommand;
import anet.command.WriteOptions;
import anet.core.staticdata.chunk.ChunkPins;
import anet.core.staticdata.store.StoreTransaction;
import anet.crypto.Sha256;
import anet.packet.ByteReader;
import anet.record.Attributes;
import anet.record.RecordFilter;
import anet.record.RecordInfo;
import anet.record.RecordName;
import anet.record.Release;
import anet.record.StaticRecord;
import anet.record.manifest.FileEntry;
import anet.record.manifest.FolderSurvey;
import anet.record.manifest.KeptRelease;
import anet.record.manifest.Manifest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the files of a release reach the store in batches, and from there a neighbour. */
class StagingTest extends WithStores {
    private static final RecordName SITE = shared("site");

    private final Map<String, byte[]> files = new TreeMap<>();

    private static String hash(byte[] value) {
        return HexFormat.of().formatHex(Sha256.of(value));
    }

    private Reply stage(SimClient client, Map<String, byte[]> batch) {
        return client.call(staging(client, batch));
    }

    private StaticCommand staging(SimClient client, Map<String, byte[]> batch) {
        files.putAll(batch);
        return new StaticCommand.StageFiles(
                client.target(1),
                SITE,
                batch.entrySet().stream()
                        .map(file -> new StaticCommand.StageFiles.File(file.getKey(), Attributes.NONE, file.getValue()))
                        .toList());
    }

    private Reply commit(SimClient client) throws IOException {
        return client.call(new StaticCommand.Stage(
                new StaticCommand.Put(client.target(1), SITE, WriteOptions.PLAIN, 0, manifestOfAllFiles())));
    }

    private byte[] manifestOfAllFiles() throws IOException {
        Map<String, FileEntry> entries =
                new TreeMap<>(Map.of("", FileEntry.withoutContent("", FileEntry.Kind.FOLDER, 0755, 0)));
        files.forEach((path, value) -> entries.put(
                path, new FileEntry(path, FileEntry.Kind.FILE, 0644, 0, value.length, hash(value), List.of())));
        ByteArrayOutputStream manifest = new ByteArrayOutputStream();
        new Manifest(new Manifest.Header(new Release(0, Instant.EPOCH, files.size(), 0, ""), 5, 0, List.of()), entries)
                .write(manifest);
        return manifest.toByteArray();
    }

    private static void assertFailed(Reply reply, String cause) {
        assertThat(reply)
                .isInstanceOfSatisfying(
                        Reply.Failed.class, failed -> assertThat(failed.error()).hasMessageContaining(cause));
    }

    @Test
    void filesOfEverySizeAreHiddenUntilTheCommitAndThenReachANeighbour() throws IOException {
        List<SimNode> line = sim.line(2);
        SimClient client = line.get(0).client();
        for (int size : List.of(0, 1, 16_384, 16_385, 262_144, 262_145, MIB)) {
            byte[] value = noise(size);
            Reply.Bytes hashes = (Reply.Bytes) stage(client, Map.of("file" + size, value, "twin" + size, value));
            ByteReader in = new ByteReader(hashes.bytes());
            assertThat(List.of(in.text(), in.text())).containsOnly(hash(value));
        }
        sim.run(seconds(30));
        assertThat(client.list(RecordFilter.ALL)).isEmpty();
        assertThat(commit(client)).isInstanceOf(Reply.Value.class);
        converge(seconds(5));
        SimClient reader = line.get(1).client();
        files.forEach((path, value) ->
                assertThat(reader.get(RecordName.shared("site", path))).as(path).isEqualTo(value));
    }

    @Test
    void aFailureAfterTheReplyIsNamedByTheCommitWhichChangesNothing() throws IOException {
        SimNode node = sim.add().start();
        SimClient client = node.client();
        packs(node).failsToSync = true;
        assertThat(stage(client, Map.of("large", noise(100_000), "small", noise(10))))
                .isInstanceOf(Reply.Bytes.class);
        assertFailed(commit(client), "Input/output error");
        assertThat(records(node)).isEmpty();

        packs(node).failsToSync = false;
        stage(client, Map.copyOf(files));
        assertThat(commit(client)).isInstanceOf(Reply.Value.class);
        assertThat(client.get(RecordName.shared("site", "large"))).isEqualTo(files.get("large"));
    }

    @Test
    void aBatchThatIsRefusedDoesNotHoldUpLaterCommands() throws IOException {
        SimNode node = sim.add();
        node.coreModules = "<CoreModule module='static' args='--quota 1M'/>";
        SimClient client = node.start().client();
        assertThat(failure(stage(client, Map.of("", noise(10))))).isEqualTo(Failure.INVALID);
        assertThat(failure(stage(client, Map.of("x".repeat(5000), noise(10))))).isEqualTo(Failure.REFUSED);
        files.clear();
        assertFailed(stage(client, Map.of("first", noise(MIB), "second", noise(MIB))), "quota");
        client.put("key", "value");
        assertThat(client.get("key")).isEqualTo("value");
        assertFailed(commit(client), "does not have the file");
    }

    @Test
    void aCommitRightBehindABatchDoesNotWaitForTheNextTick() throws IOException {
        SimClient client = sim.add().start().client();
        for (int release = 0; release < 3; release++) {
            long start = sim.nanos();
            client.submit(staging(client, Map.of("large", noise(100_000))));
            assertThat(commit(client)).isInstanceOf(Reply.Value.class);
            assertThat(Duration.ofNanos(sim.nanos() - start)).isLessThan(Duration.ofMillis(200));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10_000, 100_000})
    void aRefusedPublishGivesItsRoomBackAtOnce(int fileBytes) throws IOException {
        SimNode node = sim.add();
        node.coreModules = "<CoreModule module='static' args='--quota 1M'/>";
        SimClient refused = node.start().client();
        Reply reply;
        do {
            reply = stage(refused, Map.of("file" + files.size(), noise(fileBytes)));
        } while (reply instanceof Reply.Bytes);
        assertFailed(reply, "quota");
        refused.close();
        sim.run(Duration.ofMillis(100));

        files.clear();
        SimClient next = node.client();
        assertThat(stage(next, Map.of("fits", noise(800_000)))).isInstanceOf(Reply.Bytes.class);
        assertThat(commit(next)).isInstanceOf(Reply.Value.class);
    }

    @Test
    void aManifestOfVersionZeroThatAnotherReplacesIsReadBackAndCanBeDropped() throws IOException {
        RecordName name = Manifest.nameOf(SITE);
        List<StaticRecord> manifests = new ArrayList<>();
        for (String path : List.of("a", "b")) {
            files.put(path, noise(10));
            byte[] value = manifestOfAllFiles();
            manifests.add(StaticRecord.of(
                    new RecordInfo(1, name, 0, value.length, hash(value), null, false, false, Attributes.NONE),
                    value,
                    null));
        }
        manifests.sort((one, other) -> one.supersedes(other) ? 1 : -1);
        StoreTransaction transaction = new StoreTransaction(new MemoryTables(), 0, Long.MAX_VALUE, new ChunkPins());
        for (StaticRecord manifest : manifests) {
            transaction.store(List.of("main"), manifest);
        }
        assertThat(transaction.retained.versions("main", 1, name))
                .map(StaticRecord::bytes)
                .containsExactly(manifests.get(0).bytes());
        assertThat(transaction.retained.dropOldest(10)).isTrue();
        assertThat(transaction.retained.versions("main", 1, name)).isEmpty();
    }

    @Test
    void whatAClientHasStagedIsDroppedWhenItGoes() {
        SimNode node = sim.add().start();
        SimClient client = node.client();
        for (int batch = 0; batch < 5; batch++) {
            Map<String, byte[]> small = new TreeMap<>();
            while (small.size() < StaticCommand.StageFiles.MAX_FILES) {
                small.put(batch + "-" + small.size(), noise(10));
            }
            stage(client, small);
        }
        stage(client, Map.of("synced", noise(100_000)));
        sim.run(seconds(30));
        stage(client, Map.of("only written", noise(100_000)));
        assertThat(node.disk("static").rows("retained")).hasSize(files.size() - 1);
        client.close();
        sim.run(seconds(10));
        assertThat(node.disk("static").rows("retained")).isEmpty();
        assertAllSpaceComesBack(node);
    }

    @Test
    void aMirrorsSurveyGoesOnAtTheFileThatWasMissing() throws IOException {
        sim.network.bytesPerSecond = 100_000;
        List<SimNode> line = sim.line(2);
        SimClient client = line.get(0).client();
        stage(client, Map.of("a", noise(10), "b", noise(MIB), "c", noise(10)));
        commit(client);
        sim.run(seconds(3));

        SimClient mirror = line.get(1).client();
        KeptRelease release = new ByteReader(
                        ((Reply.Bytes) mirror.call(new StaticCommand.ListReleases(mirror.target(1), SITE))).bytes())
                .list(1, KeptRelease::read)
                .get(0);
        FolderSurvey first = survey(mirror, release, new byte[0]);
        assertThat(first.missing()).containsExactly("b");
        assertThat(survey(mirror, release, first.cursor()).missing()).containsExactly("b");
        converge(Duration.ofMinutes(1));
        FolderSurvey last = survey(mirror, release, first.cursor());
        assertThat(last.missing()).isEmpty();
        assertThat(last.cursor()).isEmpty();
    }

    private static FolderSurvey survey(SimClient client, KeptRelease release, byte[] cursor) {
        Reply reply = client.call(new StaticCommand.SurveyFolder(
                client.target(1), SITE, release.release().id(), release.sha256(), true, cursor));
        return FolderSurvey.read(new ByteReader(((Reply.Bytes) reply).bytes()));
    }
}
