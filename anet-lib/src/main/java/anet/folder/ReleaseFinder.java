package anet.folder;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Parallel;
import anet.base.Units;
import anet.record.RecordInfo;
import anet.record.manifest.FolderSurvey;
import anet.record.manifest.KeptRelease;
import anet.record.manifest.Manifest;
import anet.sdk.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Finds the complete release that a mirror is to move to, and waits for it if asked to. */
final class ReleaseFinder {
    private static final long POLL_MILLIS = 25;
    private static final long MAX_POLL_MILLIS = 250;

    /** What there is to mirror: either a view, or the reason why there is none yet. */
    record Found(@Nullable FolderView view, @Nullable AnetException absence, boolean arriving) {}

    /** A release that has been looked at. Its manifest is read while the node compares it with the store. */
    private static final class Candidate {
        final KeptRelease release;
        private final Future<Manifest> reading;

        /** Where the last look found a file missing. */
        byte[] cursor = {};

        Candidate(FolderClient client, KeptRelease release) {
            this.release = release;
            this.reading = Parallel.start(() -> client.manifest(release));
        }

        /** Waits for the read, so that none outlives its run. Null if it failed, as it may while a chunk is being repaired. */
        @Nullable
        Manifest manifest() {
            try {
                return Futures.await(reading);
            } catch (AnetException e) {
                return null;
            }
        }
    }

    private final FolderClient client;
    private final MirrorOptions options;
    private final Future<MirrorState> loading;
    private @Nullable Candidate candidate;
    private long pauseMillis = POLL_MILLIS;

    ReleaseFinder(FolderClient client, MirrorOptions options, Future<MirrorState> loading) {
        this.client = client;
        this.options = options;
        this.loading = loading;
    }

    Found await() throws IOException {
        long start = System.nanoTime();
        while (true) {
            Found found = find(options.release);
            if (found.absence == null || options.wait == null) {
                return found;
            } else if (Duration.ofNanos(System.nanoTime() - start).compareTo(options.wait) >= 0) {
                throw Failure.TIMED_OUT.because(
                        "after " + Units.formatDuration(options.wait) + ", " + found.absence.getMessage(),
                        found.absence.hint());
            }
            try {
                Thread.sleep(pauseMillis);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw Failure.FAILED.because("interrupted");
            }
            pauseMillis = Math.min(pauseMillis * 5 / 4, MAX_POLL_MILLIS);
        }
    }

    /** While a release arrives, only the paths from its first missing file on are looked at again. */
    private FolderSurvey survey(KeptRelease release, boolean asMirrored) throws AnetException {
        if (candidate == null || !candidate.release.equals(release)) {
            candidate = new Candidate(client, release);
        }
        byte[] from = candidate.cursor;
        FolderSurvey survey = client.survey(release, asMirrored, true, from);
        candidate.cursor = survey.cursor();
        pauseMillis = Arrays.equals(from, survey.cursor()) ? pauseMillis : POLL_MILLIS;
        return from.length > 0 && survey.missing().isEmpty() ? survey(release, asMirrored) : survey;
    }

    /** @param id 0 for the latest */
    Found find(long id) throws IOException {
        List<KeptRelease> history = client.releases();
        KeptRelease release = history.stream()
                .filter(kept -> id == 0 || kept.release().id() == id)
                .findFirst()
                .orElse(null);
        if (id > 0 && (release == null || release.sha256().isEmpty())) {
            return new Found(null, client.noSuchRelease(id), false);
        }
        long found = release == null ? 0 : release.release().id();
        FolderSurvey survey = release == null ? client.survey(null, true, true) : survey(release, id == 0);
        Manifest manifest = release == null ? null : requireNonNull(candidate).manifest();
        if (release != null && manifest == null && survey.missing().isEmpty()) {
            manifest = client.manifest(release);
        }
        MirrorState state = Futures.await(loading);
        // A store that is being refilled may first get an older release than the folder has had.
        long awaited = id > 0
                ? id
                : Math.max(survey.newer(), release == null && survey.plain().isEmpty() ? 0 : state.release());
        if (!survey.missing().isEmpty() || awaited > found || (id == 0 && survey.newer() > 0)) {
            String subject = "release " + Math.max(awaited, found) + " of " + client.name();
            if (id > 0 && id != history.get(0).release().id()) {
                throw client.incomplete(id);
            } else if (!survey.obstacle().isEmpty()) {
                throw Failure.FAILED.because(
                        subject + " cannot arrive: " + survey.obstacle(), "the folder was left as it is");
            }
            return new Found(
                    null,
                    Failure.NOT_FOUND.because(
                            subject + " is still arriving",
                            options.wait == null ? "--wait waits for it" : "'anetctl peers' shows the links"),
                    true);
        } else if (release == null && survey.plain().isEmpty()) {
            return new Found(null, client.nothingPublished(), false);
        }

        if (manifest != null
                && manifest.header().keep() == 0
                && (state.isNew() || !(options.delete || options.prune))
                && survey.plain().stream().allMatch(RecordInfo::deleted)) {
            return new Found(null, client.nothingPublished(), false);
        }
        return new Found(new FolderView(found, manifest, id == 0 ? survey.plain() : List.of()), null, false);
    }
}
