package dev.featherlock.benchmarks.workloads;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * One transaction of look-ups, updates and a scan on an in-memory database. Derby takes many short
 * locks; H2 takes few, and so shows the agent's cost where it has little to win.
 */
final class Sql implements Workload {
  private static final int ROWS = 2_000;
  private static final int LOOK_UPS = 500;
  private static final int UPDATES = 50;

  private final Connection connection;
  private final PreparedStatement selectOne;
  private final PreparedStatement updateOne;
  private final PreparedStatement selectAll;

  Sql(String url) throws SQLException {
    // Otherwise Derby leaves a log file in the working directory.
    System.setProperty("derby.stream.error.field", "java.lang.System.err");
    connection = DriverManager.getConnection(url);
    connection.setAutoCommit(false);
    fill(connection);
    selectOne = connection.prepareStatement("select name, price from item where id = ?");
    updateOne = connection.prepareStatement("update item set hits = ? where id = ?");
    selectAll = connection.prepareStatement("select id, name, price from item");
  }

  private static void fill(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(
          "create table item(id int primary key, name varchar(40), price int, hits int)");
    }
    try (PreparedStatement insert =
        connection.prepareStatement("insert into item values (?, ?, ?, 0)")) {
      for (int id = 0; id < ROWS; id++) {
        insert.setInt(1, id);
        insert.setString(2, "item " + id);
        insert.setInt(3, id * 31 % 997);
        insert.executeUpdate();
      }
    }
    connection.commit();
  }

  @Override
  public long round() throws SQLException {
    long checksum = lookUp() + update() + scan();
    connection.commit();
    return checksum;
  }

  private long lookUp() throws SQLException {
    long checksum = 0;
    for (int i = 0; i < LOOK_UPS; i++) {
      selectOne.setInt(1, i * 7 % ROWS);
      try (ResultSet item = selectOne.executeQuery()) {
        item.next();
        checksum += item.getString(1).length() + item.getInt(2);
      }
    }
    return checksum;
  }

  private long update() throws SQLException {
    long updated = 0;
    for (int i = 0; i < UPDATES; i++) {
      updateOne.setInt(1, i);
      updateOne.setInt(2, i * 13 % ROWS);
      updated += updateOne.executeUpdate();
    }
    return updated;
  }

  private long scan() throws SQLException {
    long checksum = 0;
    try (ResultSet items = selectAll.executeQuery()) {
      while (items.next()) {
        checksum += items.getInt(1) + items.getString(2).length() + items.getInt(3);
      }
    }
    return checksum;
  }
}
