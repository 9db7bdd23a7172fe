package anet.storage;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.Units;
import anet.base.file.PrivateFiles;
import anet.module.Storage;
import anet.module.Table;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.sqlite.NativeLibraryNotFoundException;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * An open SQLite file, with its connection and key-value tables. It creates the schema, runs transactions and keeps
 * some disk space in reserve. One thread at a time may use it.
 */
final class Database implements Storage.Tables, Folder.Owner {
    /** A transaction that adds less than this may use the last free space on the disk. */
    private static final long SMALL_BYTES = 16 << 10;

    private static final long RESERVE_BYTES = 1 << 20;

    /** Added to the file's name, it names the {@link Folder} that goes with the file. */
    static final String FOLDER_SUFFIX = "-packs";

    /** An upgrade moves data in steps, so the room that it needs does not grow beyond this. */
    private static final long MAX_UPGRADE_BYTES = 96 << 20;

    private final Path file;
    private final Folder folder;
    private final Connection connection;
    private final Map<String, Table> tables = new HashMap<>();
    private final Map<String, PreparedStatement> statements = new HashMap<>();
    private long addedBytes;

    Database(Path file, Storage.Layout layout, boolean readOnly) throws IOException {
        this.file = file;
        this.folder = new DiskFolder(Path.of(file + FOLDER_SUFFIX));
        for (String name : Stream.concat(layout.tables().stream(), layout.largeTables().stream())
                .toList()) {
            if (!name.matches("[a-z_]+")) {
                throw new IllegalArgumentException("'" + name + "' is not a table name of lower-case letters");
            }
            tables.put(
                    name,
                    new SqliteTable(this, '"' + name + '"', layout.largeTables().contains(name)));
        }
        PrivateFiles.createFolder(PrivateFiles.parent(file));
        SQLiteConfig config = new SQLiteConfig();
        config.setGetGeneratedKeys(false);
        config.setReadOnly(readOnly);
        config.setOpenMode(org.sqlite.SQLiteOpenMode.NOMUTEX);
        try {
            connection = config.createConnection("jdbc:sqlite:" + file.toUri());
            // Transactions are begun here. Otherwise the driver tries to begin and commit one of its own after each
            // statement.
            ((org.sqlite.SQLiteConnection) connection).getConnectionConfig().setAutoCommit(false);
        } catch (SQLException e) {
            throw explain(e);
        }
        try {
            if (readOnly) {
                // Lets SQLite read a file that is shorter than its header says.
                execute("PRAGMA writable_schema = ON");
                reindex(layout);
            } else {
                setUp(layout);
            }
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    private void reindex(Storage.Layout layout) throws IOException {
        try {
            for (String table : layout.largeTables()) {
                Recovery.reindex(connection, table);
            }
        } catch (SQLException e) {
            throw explain(e);
        }
    }

    private void setUp(Storage.Layout layout) throws IOException {
        // Exclusive locking keeps the WAL index in memory, so reads need no room on a full disk.
        execute("PRAGMA locking_mode = EXCLUSIVE");
        int found = Integer.parseInt(queryString("PRAGMA user_version"));
        if (found > layout.version()) {
            throw Failure.FAILED.because(
                    file + " has format version " + found + ", and this program knows up to " + layout.version(),
                    "upgrade ANet; the file was not touched");
        }
        if (found == 0) {
            execute("PRAGMA page_size = 16384");
            execute("PRAGMA auto_vacuum = FULL");
        } else if (found < layout.version()) {
            requireRoomToUpgrade(layout.version());
        }
        execute("PRAGMA journal_mode = WAL");
        execute("PRAGMA synchronous = FULL");
        execute("PRAGMA cache_size = -16384");
        execute("PRAGMA wal_autocheckpoint = 1000");
        execute("PRAGMA journal_size_limit = 33554432");
        execute("PRAGMA temp_store = MEMORY");
        execute("BEGIN");
        for (String name : layout.tables()) {
            execute("CREATE TABLE IF NOT EXISTS \"" + name + "\" (k BLOB PRIMARY KEY, v BLOB) WITHOUT ROWID");
        }
        // With a rowid the keys get an index of their own, so a search does not read large values.
        for (String name : layout.largeTables()) {
            execute("CREATE TABLE IF NOT EXISTS \"" + name + "\" (k BLOB NOT NULL UNIQUE, v BLOB)");
        }
        if (found < layout.version()) {
            execute("PRAGMA user_version = " + layout.version());
        }
        execute("COMMIT");
    }

    private void requireRoomToUpgrade(int version) throws AnetException {
        long needed = Math.min(3 * (file.toFile().length() + logBytes()) + RESERVE_BYTES, MAX_UPGRADE_BYTES);
        long free = file.toFile().getUsableSpace();
        if (free < needed) {
            throw Failure.FAILED.because(
                    "upgrading " + file + " to format " + version + " needs " + Units.formatSize(needed)
                            + " of free space, and the disk has " + Units.formatSize(free),
                    "free some space; the store is unchanged, and the earlier version of ANet still opens it");
        }
    }

    @Override
    public Folder folder() {
        return folder;
    }

    /** The size of the write-ahead log. */
    long logBytes() {
        return new File(file + "-wal").length();
    }

    /** Moves the write-ahead log into the file, and gives back the space of the log and of deleted rows. */
    void emptyLog() throws IOException {
        execute("PRAGMA wal_checkpoint(TRUNCATE)");
    }

    @Override
    public Table get(String name) {
        return requireNonNull(tables.get(name), name);
    }

    @Override
    public void check() throws IOException {
        String verdict = queryString("PRAGMA quick_check(1)");
        if (!verdict.equals("ok")) {
            throw new Storage.DamagedException(verdict.lines().reduce("", (earlier, last) -> last));
        }
    }

    void added(int bytes) {
        addedBytes += bytes;
    }

    /** Runs the work atomically: it is either committed or rolled back. */
    <T> T transaction(Storage.Work<T> work) throws IOException {
        for (int attempt = 0; attempt < 2; attempt++) {
            execute("BEGIN");
            addedBytes = 0;
            try {
                T result = work.run(this);
                if (leavesRoom()) {
                    execute("COMMIT");
                    return result;
                }
            } catch (IOException | RuntimeException e) {
                try {
                    execute("ROLLBACK");
                } catch (IOException alreadyRolledBack) {
                    e.addSuppressed(alreadyRolledBack);
                }
                if (e.getCause() instanceof SQLException cause
                        && (cause.getErrorCode() & 0xFF) == SQLiteErrorCode.SQLITE_FULL.code) {
                    emptyLog();
                }
                throw e;
            }
            execute("ROLLBACK");
            emptyLog();
        }
        throw diskFull(file);
    }

    /**
     * Whether committing would leave a reserve of disk space. Deleting needs space too, so if a large write took the
     * last of it, the store could never shrink again.
     */
    private boolean leavesRoom() {
        return addedBytes < SMALL_BYTES
                || file.toFile().getUsableSpace() >= logBytes() + 2 * addedBytes + RESERVE_BYTES;
    }

    PreparedStatement prepare(String sql) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        return statement;
    }

    private void execute(String sql) throws IOException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw explain(e);
        }
    }

    private String queryString(String sql) throws IOException {
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(sql)) {
            return row.getString(1);
        } catch (SQLException e) {
            throw explain(e);
        }
    }

    IOException explain(SQLException error) {
        // The driver finalises a statement that failed, so none is kept after an error.
        for (PreparedStatement statement : statements.values()) {
            try {
                statement.close();
            } catch (SQLException again) {
                error.addSuppressed(again);
            }
        }
        statements.clear();
        SQLiteErrorCode code = SQLiteErrorCode.getErrorCode(error.getErrorCode() & 0xFF);
        IOException problem =
                switch (code) {
                    case SQLITE_FULL -> diskFull(file);
                    case SQLITE_CORRUPT, SQLITE_NOTADB -> new Storage.DamagedException(code.message);
                    default ->
                        error.getCause() instanceof NativeLibraryNotFoundException
                                        || error.getCause() instanceof LinkageError
                                ? Failure.FAILED.because(
                                        "SQLite's native library does not load: "
                                                + error.getCause().getMessage(),
                                        "if /tmp is mounted noexec, run lib/anet/archive-classes of the installation")
                                : Failure.FAILED.because("cannot use " + file + ": " + error.getMessage());
                };
        problem.initCause(error);
        return problem;
    }

    static AnetException diskFull(Path file) {
        return Failure.FAILED.because(
                "cannot write " + file + ": the disk is full", "free some space; nothing that was stored is lost");
    }

    void close() throws IOException {
        try {
            connection.close();
        } catch (SQLException e) {
            throw explain(e);
        }
    }
}
