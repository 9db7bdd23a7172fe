package anet.core.staticdata.store;

/** An upload, a download or a scan that lasts over several pieces of storage work. Closing it releases its pins. */
public interface StoreHandle {
    void close();
}
