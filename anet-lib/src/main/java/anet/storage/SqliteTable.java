package anet.storage;

import anet.module.Table;
import java.io.IOException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A {@link Table} of byte keys and byte values, implemented by SQL statements on one table of a {@link Database}. */
final class SqliteTable implements Table {
    private static final byte[] EMPTY = {};

    private final Database database;
    private final boolean large;
    private final String get;
    private final String put;
    private final String delete;
    private final String floor;
    private final String scan;
    private final String scanKeys;

    SqliteTable(Database database, String name, boolean large) {
        this.large = large;
        this.database = database;
        get = "SELECT v FROM " + name + " WHERE k = ?";
        // Unlike a replace, an update leaves a large table's index of keys alone.
        put = "INSERT INTO " + name + " (k, v) VALUES (?, ?) ON CONFLICT (k) DO UPDATE SET v = excluded.v";
        delete = "DELETE FROM " + name + " WHERE k = ?";
        floor = "SELECT k FROM " + name + " WHERE k <= ? ORDER BY k DESC LIMIT 1";
        scan = "SELECT k, v FROM " + name + " WHERE k >= ? AND k < ? ORDER BY k";
        scanKeys = "SELECT k FROM " + name + " WHERE k >= ? AND k < ? ORDER BY k";
    }

    @Override
    public byte @Nullable [] get(byte[] key) throws IOException {
        return single(get, key);
    }

    @Override
    public byte @Nullable [] floorKey(byte[] key) throws IOException {
        return single(floor, key);
    }

    @Override
    public void put(byte[] key, byte[] value) throws IOException {
        database.added(large ? value.length : 0);
        change(put, key, value);
    }

    @Override
    public void delete(byte[] key) throws IOException {
        change(delete, key);
    }

    @Override
    public void scan(byte[] from, byte[] to, Visitor visitor) throws IOException {
        visit(scan, from, to, visitor, true);
    }

    @Override
    public void scanKeys(byte[] from, byte[] to, Visitor visitor) throws IOException {
        visit(scanKeys, from, to, visitor, false);
    }

    private byte @Nullable [] single(String sql, byte[] key) throws IOException {
        try (ResultSet rows = bind(sql, key).executeQuery()) {
            return rows.next() ? blob(rows, 1) : null;
        } catch (SQLException e) {
            throw database.explain(e);
        }
    }

    private void change(String sql, byte[]... values) throws IOException {
        try {
            bind(sql, values).executeUpdate();
        } catch (SQLException e) {
            throw database.explain(e);
        }
    }

    private void visit(String sql, byte[] from, byte[] to, Visitor visitor, boolean withValues) throws IOException {
        try (ResultSet rows = bind(sql, from, to).executeQuery()) {
            boolean more = true;
            while (more && rows.next()) {
                more = visitor.visit(blob(rows, 1), withValues ? blob(rows, 2) : EMPTY);
            }
        } catch (SQLException e) {
            throw database.explain(e);
        }
    }

    private PreparedStatement bind(String sql, byte[]... values) throws SQLException {
        PreparedStatement statement = database.prepare(sql);
        for (int index = 0; index < values.length; index++) {
            statement.setBytes(index + 1, values[index]);
        }
        return statement;
    }

    private static byte[] blob(ResultSet rows, int column) throws SQLException {
        return Objects.requireNonNullElse(rows.getBytes(column), EMPTY);
    }
}
