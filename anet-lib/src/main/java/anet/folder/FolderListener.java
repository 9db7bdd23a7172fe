package anet.folder;

/** Is told how a publish or a mirror is getting on. Calls may come from several threads, but one at a time. */
public interface FolderListener {
    /** Something that the user should know, though the run goes on. */
    default void warning(String message) {}

    /** Files of this many bytes are about to be read or written. */
    default void begin(long totalBytes) {}

    default void advance(long bytes) {}
}
