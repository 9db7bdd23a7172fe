package anet.storage;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * Makes a large-value table of a damaged SQLite file readable without its index. The rows that can still be reached get
 * a temporary index, behind a temporary view that takes the table's name.
 */
final class Recovery {
    private static final long LAST_ROW = 1L << 48;

    private Recovery() {}

    static void reindex(Connection connection, String table) throws SQLException {
        String keys = "\"keys_" + table + "\"";
        String original = "main.\"" + table + "\"";
        try (Statement statement = connection.createStatement()) {
            // A file of an earlier format may lack the table, which then reads as empty.
            try (ResultSet found =
                    statement.executeQuery("SELECT 1 FROM main.sqlite_schema WHERE name = '" + table + "'")) {
                if (!found.next()) {
                    statement.execute("CREATE TEMP TABLE \"" + table + "\" (k BLOB, v BLOB)");
                    return;
                }
            }
            statement.execute("CREATE TEMP TABLE " + keys + " (k BLOB PRIMARY KEY, id INTEGER) WITHOUT ROWID");
            try (PreparedStatement insertKey =
                    connection.prepareStatement("INSERT OR REPLACE INTO " + keys + " VALUES (?, ?)")) {
                copyKeys(connection, original, insertKey);
            }
            statement.execute("CREATE TEMP VIEW \"" + table + "\" AS SELECT keys.k AS k, (SELECT v FROM " + original
                    + " WHERE rowid = keys.id) AS v FROM " + keys + " AS keys");
        }
    }

    /** Copies the key and rowid of each readable row. After a bad page, skips ahead in growing steps. */
    private static void copyKeys(Connection connection, String original, PreparedStatement insertKey) {
        long next = 0;
        long step = 1;
        while (next < LAST_ROW) {
            try (Statement statement = connection.createStatement();
                    ResultSet rows = statement.executeQuery(
                            "SELECT k, rowid FROM " + original + " NOT INDEXED WHERE rowid >= " + next)) {
                while (rows.next() && rows.getLong(2) >= next) {
                    next = rows.getLong(2) + 1;
                    step = 1;
                    insertKey.setBytes(1, rows.getBytes(1));
                    insertKey.setLong(2, next - 1);
                    insertKey.executeUpdate();
                }
                return;
            } catch (SQLException badPage) {
                next += step;
                step += 1 + step / 8;
            }
        }
    }
}
