package dev.featherlock.instrumentation.internal.cache;

import dev.featherlock.instrumentation.internal.cache.CacheFile.Row;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps results in one file for each build of the agent, JDK and choice of options.
 *
 * <p>An entry holds its whole input, which is compared on each use, so two inputs with one checksum
 * are never confused. New entries wait in a nameless file until {@link #save}, and take no heap.
 * Any trouble with a file only causes a cache miss.
 */
public final class DiskCache extends RewriteCache {
  static final int MAX_BYTES = 48 << 20;

  /**
   * Results that are replaced leave gaps among the site numbers. Past this number, the cache starts
   * again empty.
   */
  private static final int MAX_SITES = 1 << 18;

  private final CacheFolder folder;
  private final String identity;
  private final String fileName;
  private final @Nullable CacheFile cacheFile;
  private final TreeMap<Integer, Row> added = new TreeMap<>();
  private @Nullable RandomAccessFile pending;
  private int pendingBytes;
  private boolean unwritable;
  private int sites;

  /**
   * Opens the file for this identity, if there is a sound one.
   *
   * @param identity all that the results depend on, besides their inputs
   */
  public DiskCache(CacheFolder folder, String identity) {
    this.folder = folder;
    this.identity = identity;
    byte[] text = identity.getBytes(StandardCharsets.UTF_8);
    fileName = Integer.toHexString(CacheFile.checksumOf(text, text.length)).concat(".cache");
    cacheFile = open(folder.trusted(fileName));
    sites = cacheFile == null ? 0 : cacheFile.sites;
  }

  private static @Nullable CacheFile open(@Nullable File file) {
    try {
      CacheFile cacheFile = file == null ? null : new CacheFile(file);
      return cacheFile != null && cacheFile.sites <= MAX_SITES ? cacheFile : null;
    } catch (IOException damaged) {
      return null;
    }
  }

  /** Site numbers below this one are reserved for the cached results. */
  public synchronized int sites() {
    return sites;
  }

  @Override
  public synchronized byte @Nullable [] find(String subject, byte[] content) {
    try {
      byte[] entry = cacheFile == null ? null : cacheFile.find(keyOf(subject, content));
      if (entry == null) {
        return null;
      }
      Packet fields = new Packet(entry);
      return fields.getText().equals(identity)
              && fields.getText().equals(subject)
              && Arrays.equals(fields.getBytes(), content)
          ? fields.getBytes()
          : null;
    } catch (IOException unreadable) {
      return null;
    }
  }

  @Override
  public synchronized void keep(String subject, byte[] content, byte[] result, int sites) {
    if (unwritable || pendingBytes + (long) content.length + result.length > MAX_BYTES) {
      return;
    }
    try {
      RandomAccessFile file = pending != null ? pending : folder.createNameless();
      pending = file;
      byte[] entry = new Packet().put(identity).put(subject).put(content).put(result).toBytes();
      file.seek(pendingBytes);
      file.write(entry);
      int checksum = CacheFile.checksumOf(entry, entry.length);
      this.sites = Math.max(this.sites, sites);
      added.put(keyOf(subject, content), new Row(file, pendingBytes, entry.length, checksum));
      pendingBytes += entry.length;
    } catch (IOException readOnlyOrFull) {
      unwritable = true;
    }
  }

  @Override
  public synchronized void discardNew() {
    unwritable = true;
    added.clear();
  }

  /**
   * Replaces the file, if there is anything new. If it would be too large, old entries are dropped,
   * the unused ones first.
   */
  public synchronized void save() throws IOException {
    if (added.isEmpty()) {
      return;
    }
    TreeMap<Integer, Row> rows = new TreeMap<>(added);
    long size = pendingBytes;
    for (int pass = 0; cacheFile != null && pass < 2; pass++) {
      for (Map.Entry<Integer, Row> old : cacheFile.rows(pass == 0).entrySet()) {
        size += old.getValue().length();
        if (size <= MAX_BYTES) {
          rows.putIfAbsent(old.getKey(), old.getValue());
        }
      }
    }
    File temporary = folder.createTemporary();
    try {
      try (RandomAccessFile out = new RandomAccessFile(temporary, "rw")) {
        CacheFile.write(out, rows, sites);
      }
      folder.publish(temporary, fileName);
    } finally {
      temporary.delete();
    }
  }

  private static int keyOf(String subject, byte[] content) {
    return 31 * subject.hashCode() + CacheFile.checksumOf(content, content.length);
  }
}
