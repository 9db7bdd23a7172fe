package anet.core.staticdata.store;

/**
 * An open operation on the store that spans several transactions, such as an upload, a download or a scan. Closing it
 * releases the chunks that it has pinned.
 */
public interface StoreHandle {
    void close();
}
