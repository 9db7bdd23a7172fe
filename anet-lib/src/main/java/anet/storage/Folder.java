package anet.storage;

import anet.module.Storage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The plain files that belong to one database, for data that is too large to pass through it. Any thread may use it.
 * After a power cut, a file holds only what {@link #sync} covered, and exists only if {@link #syncNames} came after its
 * creation.
 */
public interface Folder {
    /** The most that one read returns. */
    int MAX_READ_BYTES = 1280 << 10;

    /** The tables of every built-in storage implement this too. It is not part of the supported module interface. */
    interface Owner {
        Folder folder();
    }

    /** The folder that goes with the tables. Once damaged storage has been replaced, it is another object. */
    static Folder of(Storage.Tables tables) {
        return ((Owner) tables).folder();
    }

    List<String> names() throws IOException;

    /** 0 if there is no such file. */
    long size(String name) throws IOException;

    /** Returns fewer bytes only at the file's end. They are valid until the thread next reads or writes. */
    ByteBuffer read(String name, long offset, int length) throws IOException;

    /** Writes the contents one after another, without consuming them. It creates the file if need be. */
    void write(String name, List<ByteBuffer> contents, long offset) throws IOException;

    void sync(String name) throws IOException;

    void syncNames() throws IOException;

    /** Shortens the file, and deletes it if {@code size} is 0. */
    void truncate(String name, long size) throws IOException;

    /** Throws unless the disk has room for that many bytes. */
    void requireRoom(long bytes) throws IOException;
}
