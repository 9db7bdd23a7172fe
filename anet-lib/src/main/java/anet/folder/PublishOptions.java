package anet.folder;

import anet.packet.FormatTag;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of {@link PublishedFolder#publish}. Each method changes this object and returns it. */
public final class PublishOptions {
    /** Turns a file into the value that is stored. */
    @FunctionalInterface
    public interface Encoder {
        void encode(InputStream file, OutputStream value) throws IOException;
    }

    boolean delete;
    boolean deleteExcluded;
    boolean dryRun;
    boolean plaintext;
    boolean checksum;
    boolean anonymous;
    int keep = 5;
    String message = "";
    final List<String> excludes = new ArrayList<>();
    long maxDeletes = -1;
    boolean maxDeletesInPercent;
    List<FormatTag> formats = List.of();
    String encoderSettings = "";

    @Nullable
    Encoder encoder;

    /** The options of a plain publish. */
    public PublishOptions() {}

    /** Whether what is gone from the source leaves the release too. */
    public PublishOptions delete(boolean wanted) {
        delete = wanted;
        return this;
    }

    /** Like {@link #delete}, and what is excluded leaves the release as well. */
    public PublishOptions deleteExcluded(boolean wanted) {
        deleteExcluded = wanted;
        return this;
    }

    /** Whether files that the latest release has encrypted may be published unencrypted. */
    public PublishOptions plaintext(boolean wanted) {
        plaintext = wanted;
        return this;
    }

    /** Whether only to find what would change. */
    public PublishOptions dryRun(boolean wanted) {
        dryRun = wanted;
        return this;
    }

    /** Whether to read even the files whose size, times and inode are unchanged. */
    public PublishOptions checksum(boolean wanted) {
        checksum = wanted;
        return this;
    }

    /** Whether to write the files through a proxy chain. They are then separate records, and make no release. */
    public PublishOptions anonymous(boolean wanted) {
        anonymous = wanted;
        return this;
    }

    /** How many releases stay readable, from 1 to 100; 5 unless it is set. */
    public PublishOptions keep(int releases) {
        keep = releases;
        return this;
    }

    /** Up to 500 bytes that the history shows. */
    public PublishOptions message(String text) {
        message = text;
        return this;
    }

    /** Leaves out what a pattern in gitignore's syntax matches. These patterns override those of .anetignore files. */
    public PublishOptions exclude(String pattern) {
        excludes.add(pattern);
        return this;
    }

    /** Refuses to delete more than this many files and links, or this percentage of them. */
    public PublishOptions maxDelete(long limit, boolean inPercent) {
        maxDeletes = limit;
        maxDeletesInPercent = inPercent;
        return this;
    }

    /** Stores the files through transforms. Files are stored again when {@code settings}, such as the recipients, differ from the last run's. */
    public PublishOptions transform(List<FormatTag> tags, String settings, Encoder given) {
        formats = List.copyOf(tags);
        encoderSettings = settings;
        encoder = given;
        return this;
    }
}
