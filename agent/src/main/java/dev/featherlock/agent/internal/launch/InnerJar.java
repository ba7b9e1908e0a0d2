package dev.featherlock.agent.internal.launch;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipEntry;
import org.jspecify.annotations.Nullable;

/**
 * One of the two jars inside the agent's. It is read into memory whole, so it stays as it was even
 * after an upgrade has overwritten the file.
 */
final class InnerJar {
  // The zip format's records: their fixed lengths, and the places of their fields.
  private static final int END_LENGTH = 22;
  private static final int END_DIRECTORY = 16;
  private static final int ENTRY_LENGTH = 46;
  private static final int ENTRY_METHOD = 10;
  private static final int ENTRY_STORED_SIZE = 20;
  private static final int ENTRY_SIZE = 24;
  private static final int ENTRY_NAME_LENGTH = 28;
  private static final int ENTRY_OFFSET = 42;
  private static final int LOCAL_LENGTH = 30;
  private static final int LOCAL_NAME_LENGTH = 26;

  private final byte[] zip;

  /** The place of each entry's record in the directory. */
  private final Map<String, Integer> records = new HashMap<>(1024);

  InnerJar(JarFile outer, String name) throws IOException {
    ZipEntry entry = outer.getEntry("META-INF/featherlock/".concat(name));
    if (entry == null) {
      throw new IOException(outer.getName() + " has no " + name);
    }
    zip = new byte[(int) entry.getSize()];
    CRC32 checksum = new CRC32();
    try (InputStream in = outer.getInputStream(entry)) {
      checksum.update(zip, 0, in.readNBytes(zip, 0, zip.length));
    }
    if (checksum.getValue() != entry.getCrc()) {
      throw new IOException(outer.getName() + " is damaged, or has been overwritten");
    }
    int end = zip.length - END_LENGTH;
    for (int at = u4(end + END_DIRECTORY); at < end; ) {
      int length = u2(at + ENTRY_NAME_LENGTH);
      records.put(new String(zip, at + ENTRY_LENGTH, length, StandardCharsets.ISO_8859_1), at);
      at += ENTRY_LENGTH + length + u2(at + ENTRY_NAME_LENGTH + 2);
    }
  }

  /** The contents of an entry, or null if there is none by this name. */
  byte @Nullable [] read(String name) throws IOException {
    Integer record = records.get(name);
    if (record == null) {
      return null;
    }
    int local = u4(record + ENTRY_OFFSET);
    int start =
        local + LOCAL_LENGTH + u2(local + LOCAL_NAME_LENGTH) + u2(local + LOCAL_NAME_LENGTH + 2);
    int size = u4(record + ENTRY_SIZE);
    return u2(record + ENTRY_METHOD) == 0
        ? Arrays.copyOfRange(zip, start, start + size)
        : inflate(start, u4(record + ENTRY_STORED_SIZE), size);
  }

  private byte[] inflate(int start, int storedSize, int size) throws IOException {
    Inflater inflater = new Inflater(true);
    try {
      byte[] contents = new byte[size];
      inflater.setInput(zip, start, storedSize);
      inflater.inflate(contents);
      return contents;
    } catch (DataFormatException damaged) {
      throw new IOException(damaged);
    } finally {
      inflater.end();
    }
  }

  private int u2(int at) {
    return (zip[at] & 0xff) | (zip[at + 1] & 0xff) << 8;
  }

  private int u4(int at) {
    return u2(at) | u2(at + 2) << 16;
  }
}
