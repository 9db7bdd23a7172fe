package anet.command;

import anet.packet.ByteReader;
import anet.packet.ByteWriter;
import anet.record.Attributes;
import anet.record.RecordFilter;
import anet.record.RecordName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A command for the static data module, which stores the replicated records. One client's commands take effect in
 * order. Data that is too large for a frame is sent in pieces under a handle, a number other than 0 that the client
 * picks.
 */
public sealed interface StaticCommand extends ServiceCommand {
    /** The most bytes in one {@link Put}, {@link Append} or answer to a {@link Read}. */
    int MAX_PIECE_BYTES = 1 << 20;

    int FIRST_CODE = 30;
    int LAST_CODE = 47;

    static @Nullable StaticCommand read(int code, ByteReader in) {
        Target target = Target.read(in);
        return switch (code) {
            case 32 -> new Put(target, RecordName.read(in), WriteOptions.read(in), in.i32(), in.bytes(MAX_PIECE_BYTES));
            case 33 -> new Get(target, RecordName.read(in), in.i32());
            case 34 -> new ListRecords(target, RecordFilter.read(in), in.flag(), in.bytes());
            case 35 -> new Delete(target, RecordName.read(in), WriteOptions.read(in));
            case 36 -> new Append(target, in.i32(), in.bytes(MAX_PIECE_BYTES));
            case 37 -> new Read(target, in.i32(), in.varint(), in.count(MAX_PIECE_BYTES));
            case 38 -> new Release(target, in.i32());
            case 39 -> new Watch(target, RecordFilter.read(in), in.flag());
            case 40 -> new AwaitReplicas(target, RecordName.read(in), in.u16(), in.varint());
            case 41 -> new Export(target, in.i32());
            case 42 -> new Import(target, in.i32(), in.bytes(MAX_PIECE_BYTES), in.flag());
            case 43 -> new Verify(target);
            case 44 ->
                new Stage(new Put(
                        target, RecordName.read(in), WriteOptions.read(in), in.i32(), in.bytes(MAX_PIECE_BYTES)));
            case 45 -> new SurveyFolder(target, RecordName.read(in), in.varint(), in.text(), in.flag(), in.bytes());
            case 46 ->
                new ReadFiles(
                        target,
                        RecordName.read(in),
                        in.list(
                                ReadFiles.MAX_PARTS,
                                member -> new ReadFiles.Part(
                                        member.text(), member.text(), member.varint(), member.count(MAX_PIECE_BYTES))));
            case 30 ->
                new StageFiles(
                        target,
                        RecordName.read(in),
                        in.list(
                                StageFiles.MAX_FILES,
                                member -> new StageFiles.File(
                                        member.text(), Attributes.read(member), member.bytes(MAX_PIECE_BYTES))));
            case 31 -> new ListServices(target);
            case 47 -> new ListReleases(target, RecordName.read(in));
            default -> null;
        };
    }

    /** @param handle the handle of the {@link Append}s that hold the start of the value, or 0 */
    record Put(Target target, RecordName name, WriteOptions options, int handle, byte[] value)
            implements StaticCommand {
        @Override
        public int code() {
            return 32;
        }

        @Override
        public void write(ByteWriter out) {
            options.write(name.write(target.write(out))).i32(handle).bytes(value);
        }
    }

    /**
     * @param handle if the reply does not hold the value, the value stays readable under this handle until
     *     {@link Release}; 0 for no handle
     */
    record Get(Target target, RecordName name, int handle) implements StaticCommand {
        @Override
        public int code() {
            return 33;
        }

        @Override
        public void write(ByteWriter out) {
            name.write(target.write(out)).i32(handle);
        }
    }

    /** @param cursor empty at first, then the cursor of the previous page */
    record ListRecords(Target target, RecordFilter filter, boolean withDeleted, byte[] cursor)
            implements StaticCommand {
        @Override
        public int code() {
            return 34;
        }

        @Override
        public void write(ByteWriter out) {
            filter.write(target.write(out)).flag(withDeleted).bytes(cursor);
        }
    }

    record Delete(Target target, RecordName name, WriteOptions options) implements StaticCommand {
        @Override
        public int code() {
            return 35;
        }

        @Override
        public void write(ByteWriter out) {
            options.write(name.write(target.write(out)));
        }
    }

    /** The next bytes of a value, which no reader sees before its {@link Put}. */
    record Append(Target target, int handle, byte[] bytes) implements StaticCommand {
        @Override
        public int code() {
            return 36;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).i32(handle).bytes(bytes);
        }
    }

    record Read(Target target, int handle, long offset, int length) implements StaticCommand {
        @Override
        public int code() {
            return 37;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).i32(handle).varint(offset).varint(length);
        }
    }

    record Release(Target target, int handle) implements OnStore {
        @Override
        public int code() {
            return 38;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).i32(handle);
        }
    }

    /** Starts or stops {@link Event.Changed} events for the matching records. */
    record Watch(Target target, RecordFilter filter, boolean on) implements StaticCommand {
        @Override
        public int code() {
            return 39;
        }

        @Override
        public void write(ByteWriter out) {
            filter.write(target.write(out)).flag(on);
        }
    }

    /** Answered once that many neighbours have this node's version of the record on their disks. */
    record AwaitReplicas(Target target, RecordName name, int count, long timeoutMillis) implements StaticCommand {
        @Override
        public int code() {
            return 40;
        }

        @Override
        public void write(ByteWriter out) {
            name.write(target.write(out)).u16(count).varint(timeoutMillis);
        }
    }

    /**
     * Stores a file for a release, where no reader or neighbour sees it. A put with an empty secondary key brings the
     * release's manifest, and publishes the release. What a client has staged is dropped when it goes.
     */
    record Stage(Put put) implements StaticCommand {
        @Override
        public Target target() {
            return put.target();
        }

        @Override
        public int code() {
            return 44;
        }

        @Override
        public void write(ByteWriter out) {
            put.write(out);
        }
    }

    /**
     * Stages many whole files. The reply joins their hashes, and may come before they are on disk. A failure after that is
     * reported by the {@link Stage} of the manifest.
     */
    record StageFiles(Target target, RecordName folder, List<File> files) implements StaticCommand {
        public static final int MAX_FILES = 512;

        public record File(String path, Attributes attributes, byte[] value) {}

        @Override
        public int code() {
            return 30;
        }

        @Override
        public void write(ByteWriter out) {
            out.reserve(files.stream()
                    .mapToInt(file -> file.value.length + 2 * file.path.length() + 32)
                    .sum());
            folder.write(target.write(out))
                    .list(
                            files,
                            (member, file) -> file.attributes
                                    .write(member.text(file.path))
                                    .bytes(file.value));
        }
    }

    /**
     * Compares a folder's records with one release.
     *
     * @param release 0 to compare with none
     * @param sha256 of the release's manifest
     * @param asMirrored whether local changes count, and a file that another record overrides is not needed. If so, a page
     *     ends at the first missing file, and the next begins with it
     * @param cursor empty at first, then the cursor of the previous page
     */
    record SurveyFolder(
            Target target, RecordName folder, long release, String sha256, boolean asMirrored, byte[] cursor)
            implements StaticCommand {
        @Override
        public int code() {
            return 45;
        }

        @Override
        public void write(ByteWriter out) {
            folder.write(target.write(out))
                    .varint(release)
                    .text(sha256)
                    .flag(asMirrored)
                    .bytes(cursor);
        }
    }

    /** Reads parts of a folder's files, current or earlier ones. The reply joins them, up to {@link #MAX_PIECE_BYTES}. */
    record ReadFiles(Target target, RecordName folder, List<Part> parts) implements StaticCommand {
        public static final int MAX_PARTS = 512;

        /** @param path empty for a manifest */
        public record Part(String path, String sha256, long offset, int length) {}

        @Override
        public int code() {
            return 46;
        }

        @Override
        public void write(ByteWriter out) {
            folder.write(target.write(out))
                    .list(
                            parts,
                            (member, part) -> member.text(part.path)
                                    .text(part.sha256)
                                    .varint(part.offset)
                                    .varint(part.length));
        }
    }

    /** Asks for a folder's kept releases, newest first. */
    record ListReleases(Target target, RecordName folder) implements StaticCommand {
        @Override
        public int code() {
            return 47;
        }

        @Override
        public void write(ByteWriter out) {
            folder.write(target.write(out));
        }
    }

    /** Asks which services have records. */
    record ListServices(Target target) implements OnStore {
        @Override
        public int code() {
            return 31;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out);
        }
    }

    /** A command whose target may be {@link Target#ALL_SERVICES}, for a client that has registered them all. */
    sealed interface OnStore extends StaticCommand {}

    /** Asks for the next bytes of an export. The reply is empty at the export's end. */
    record Export(Target target, int handle) implements OnStore {
        @Override
        public int code() {
            return 41;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).i32(handle);
        }
    }

    record Import(Target target, int handle, byte[] bytes, boolean last) implements OnStore {
        @Override
        public int code() {
            return 42;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out).i32(handle).bytes(bytes).flag(last);
        }
    }

    record Verify(Target target) implements OnStore {
        @Override
        public int code() {
            return 43;
        }

        @Override
        public void write(ByteWriter out) {
            target.write(out);
        }
    }
}
