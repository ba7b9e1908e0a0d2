package dev.featherlock.instrumentation.internal.cache;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A file of cached results that an earlier launch has written. Entries are read as they are needed.
 *
 * <pre>
 *   entries    each an input and its result
 *   index      for each entry, by its key: the key, its place, its length, its checksum
 *   trailer    how many entries, how many site numbers they use, the checksum of these and the index
 * </pre>
 */
final class CacheFile {
  private static final int ROW = 4 * Integer.BYTES;
  private static final int TRAILER = 3 * Integer.BYTES;

  /** Site numbers below this one may be in use by its entries. */
  final int sites;

  private final RandomAccessFile file;
  private final byte[] index;
  private final BitSet used = new BitSet();

  /** Where an entry lies. */
  record Row(RandomAccessFile file, int start, int length, int checksum) {
    /** Returns the entry, or null if it is damaged. */
    byte @Nullable [] read() throws IOException {
      byte[] entry = bytesOf(file, start, length);
      return checksumOf(entry, length) == checksum ? entry : null;
    }
  }

  /** Throws if the file is cut short or damaged. */
  CacheFile(File path) throws IOException {
    file = new RandomAccessFile(path, "r");
    try {
      long size = file.length();
      long rows = Packet.intAt(bytesOf(file, size - TRAILER, TRAILER), 0);
      if (rows < 0 || rows * ROW + TRAILER > size || size > Integer.MAX_VALUE) {
        throw new IOException(path + " is damaged");
      }
      int length = (int) rows * ROW + TRAILER;
      index = bytesOf(file, size - length, length);
      int last = length - Integer.BYTES;
      if (checksumOf(index, last) != Packet.intAt(index, last)) {
        throw new IOException(path + " is damaged");
      }
      sites = Packet.intAt(index, last - Integer.BYTES);
    } catch (IOException damaged) {
      file.close();
      throw damaged;
    }
  }

  /** The entry with this key, which is then counted as used; or null. */
  byte @Nullable [] find(int key) throws IOException {
    int low = 0;
    for (int high = index.length / ROW - 1; low <= high; ) {
      int middle = (low + high) >>> 1;
      int found = Packet.intAt(index, middle * ROW);
      if (found == key) {
        used.set(middle);
        return row(middle).read();
      }
      low = found < key ? middle + 1 : low;
      high = found < key ? high : middle - 1;
    }
    return null;
  }

  /** The entries that have been used, or the others, by key. */
  Map<Integer, Row> rows(boolean usedOnes) {
    Map<Integer, Row> rows = new TreeMap<>();
    for (int i = 0; i < index.length / ROW; i++) {
      if (used.get(i) == usedOnes) {
        rows.put(Packet.intAt(index, i * ROW), row(i));
      }
    }
    return rows;
  }

  /** Writes a new cache file. Entries that turn out damaged are left out. */
  static void write(RandomAccessFile out, SortedMap<Integer, Row> rows, int sites)
      throws IOException {
    Packet index = new Packet();
    int count = 0;
    int start = 0;
    for (Map.Entry<Integer, Row> row : rows.entrySet()) {
      byte[] entry = row.getValue().read();
      if (entry != null) {
        out.write(entry);
        index.put(row.getKey()).put(start).put(entry.length).put(row.getValue().checksum());
        start += entry.length;
        count++;
      }
    }
    byte[] unchecked = index.put(count).put(sites).toBytes();
    out.write(index.put(checksumOf(unchecked, unchecked.length)).toBytes());
  }

  static int checksumOf(byte[] bytes, int length) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes, 0, length);
    return (int) checksum.getValue();
  }

  private Row row(int number) {
    Packet row =
        new Packet(Arrays.copyOfRange(index, number * ROW + Integer.BYTES, (number + 1) * ROW));
    return new Row(file, row.getInt(), row.getInt(), row.getInt());
  }

  private static byte[] bytesOf(RandomAccessFile file, long start, int length) throws IOException {
    byte[] bytes = new byte[length];
    file.seek(start);
    file.readFully(bytes);
    return bytes;
  }
}
