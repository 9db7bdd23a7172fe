package anet.storage;

import static java.util.Objects.requireNonNull;

import anet.base.AnetException;
import anet.base.Failure;
import anet.base.PrivateFiles;
import anet.module.Storage;
import anet.module.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** One SQLite file: its connection, its tables and its transactions. One thread at a time may use it. */
final class Database implements Storage.Tables {
    private final Path file;
    private final Connection connection;
    private final Map<String, Table> tables = new HashMap<>();
    private final Map<String, PreparedStatement> statements = new HashMap<>();

    Database(Path file, Storage.Layout layout) throws IOException {
        this.file = file;
        PrivateFiles.createFolder(PrivateFiles.parent(file));
        SQLiteConfig config = new SQLiteConfig();
        config.setGetGeneratedKeys(false);
        try {
            connection = config.createConnection("jdbc:sqlite:" + file.toUri());
        } catch (SQLException e) {
            throw explain(e);
        }
        try {
            setUp(layout);
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    private void setUp(Storage.Layout layout) throws IOException {
        int found = version();
        if (found > layout.version()) {
            throw Failure.FAILED.because(
                    file + " has format version " + found + ", and this program knows up to " + layout.version(),
                    "upgrade ANet; the file was not touched");
        }
        if (found == 0) {
            execute("PRAGMA page_size = 8192");
        }
        // Exclusive locking keeps the WAL index in memory, so reads need no room on a full disk.
        execute("PRAGMA locking_mode = EXCLUSIVE");
        execute("PRAGMA journal_mode = WAL");
        execute("PRAGMA synchronous = FULL");
        execute("PRAGMA cache_size = -16384");
        execute("PRAGMA journal_size_limit = 33554432");
        execute("PRAGMA temp_store = MEMORY");
        execute("BEGIN");
        for (String name : layout.tables()) {
            if (!name.matches("[a-z_]+")) {
                throw new IllegalArgumentException("'" + name + "' is not a table name of lower-case letters");
            }
            execute("CREATE TABLE IF NOT EXISTS \"" + name + "\" (k BLOB PRIMARY KEY, v BLOB) WITHOUT ROWID");
            tables.put(name, new SqliteTable(this, '"' + name + '"'));
        }
        if (found < layout.version()) {
            execute("PRAGMA user_version = " + layout.version());
        }
        execute("COMMIT");
    }

    private int version() throws IOException {
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("PRAGMA user_version")) {
            return row.getInt(1);
        } catch (SQLException e) {
            throw explain(e);
        }
    }

    @Override
    public Table get(String name) {
        return requireNonNull(tables.get(name), name);
    }

    /** Runs the work whole or not at all. */
    <T> T transaction(Storage.Work<T> work) throws IOException {
        execute("BEGIN");
        try {
            T result = work.run(this);
            execute("COMMIT");
            return result;
        } catch (IOException | RuntimeException e) {
            try {
                forgetStatements();
                execute("ROLLBACK");
            } catch (IOException | SQLException alreadyRolledBack) {
                e.addSuppressed(alreadyRolledBack);
            }
            throw e;
        }
    }

    PreparedStatement prepare(String sql) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        return statement;
    }

    /** The driver finalises a statement that failed, so none is kept after an error. */
    private void forgetStatements() throws SQLException {
        List<PreparedStatement> old = List.copyOf(statements.values());
        statements.clear();
        for (PreparedStatement statement : old) {
            statement.close();
        }
    }

    private void execute(String sql) throws IOException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw explain(e);
        }
    }

    AnetException explain(SQLException error) {
        SQLiteErrorCode code = SQLiteErrorCode.getErrorCode(error.getErrorCode() & 0xFF);
        AnetException problem =
                switch (code) {
                    case SQLITE_FULL ->
                        Failure.FAILED.because(
                                "cannot write " + file + ": the disk is full",
                                "free some space; nothing that was stored is lost");
                    case SQLITE_CORRUPT, SQLITE_NOTADB -> Failure.FAILED.because(file + " is damaged: " + code.message);
                    default -> Failure.FAILED.because("cannot use " + file + ": " + error.getMessage());
                };
        problem.initCause(error);
        return problem;
    }

    void close() throws IOException {
        try {
            connection.close();
        } catch (SQLException e) {
            throw explain(e);
        }
    }
}
