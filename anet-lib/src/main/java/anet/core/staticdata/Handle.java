package anet.core.staticdata;


/** An upload, a download or a scan that lasts over several pieces of storage work. Closing it releases its pins. */
interface Handle {
 void close();
}
