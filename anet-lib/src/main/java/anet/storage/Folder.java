package anet.storage;

import anet.module.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The plain files that belong to one database, for data that is too large to pass through it. Any thread may use it.
 * After a power cut, a file holds only what {@link #sync} covered, and exists only if {@link #syncNames} came after its
 * creation.
 */
public interface Folder {
    /** A file that is open for reading. */
    interface Reader extends Closeable {
        /** Fills the buffer, or throws. */
        void read(ByteBuffer target, long offset) throws IOException;
    }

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

    Reader open(String name) throws IOException;

    /** Creates the file if need be. */
    void write(String name, ByteBuffer content, long offset) throws IOException;

    void sync(String name) throws IOException;

    void syncNames() throws IOException;

    /** Shortens the file, and deletes it if {@code size} is 0. */
    void truncate(String name, long size) throws IOException;

    /** Throws unless the disk has room for that many bytes. */
    void requireRoom(long bytes) throws IOException;
}
