package dev.featherlock.instrumentation.internal.classfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * Finds entries in a zip archive that lies in some range of a file. {@code ZipFile} is not used,
 * because it shares its open files with the application's and cannot read a jar inside a jar. Zip64
 * archives are not read.
 */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array.
final class ZipIndex {
  // The records of the format: their signatures, fixed lengths, and the places of their fields.
  private static final int END = 0x06054b50;
  private static final int END_LENGTH = 22;
  private static final int END_COUNT = 10;
  private static final int END_DIRECTORY_SIZE = 12;
  private static final int END_DIRECTORY_OFFSET = 16;
  private static final int ENTRY_LENGTH = 46;
  private static final int ENTRY_METHOD = 10;
  private static final int ENTRY_STORED_SIZE = 20;
  private static final int ENTRY_SIZE = 24;
  private static final int ENTRY_NAME_LENGTH = 28;
  private static final int ENTRY_OFFSET = 42;
  private static final int LOCAL_LENGTH = 30;
  private static final int LOCAL_NAME_LENGTH = 26;

  /** No class file or directory is taken to be larger. */
  static final int MAX_SIZE = 16 << 20;

  /** Where the archive's own offsets count from; a launch script may come before it. */
  private final long base;

  private final long directory;
  private final int[] hashes;
  private final int[] offsets;

  /** The data of an entry, by its place in the file. */
  record Entry(long start, int storedSize, int size, boolean deflated) {}

  ZipIndex(RandomAccessFile file, long start, long length) throws IOException {
    int tailLength = (int) Math.min(length, END_LENGTH + 0xffff);
    long tailStart = start + length - tailLength;
    ByteBuffer tail = read(file, tailStart, tailLength);
    int end = tailLength - END_LENGTH;
    while (end >= 0 && tail.getInt(end) != END) {
      end--;
    }
    if (end < 0) {
      throw new IOException("not a zip archive");
    }
    int size = tail.getInt(end + END_DIRECTORY_SIZE);
    directory = tailStart + end - size;
    base = directory - Integer.toUnsignedLong(tail.getInt(end + END_DIRECTORY_OFFSET));
    hashes = new int[tail.getChar(end + END_COUNT)];
    offsets = new int[hashes.length];
    ByteBuffer entries = read(file, directory, size);
    for (int i = 0, at = 0; i < hashes.length; i++) {
      int lengths = at + ENTRY_NAME_LENGTH;
      offsets[i] = at;
      hashes[i] = hash(entries.array(), at + ENTRY_LENGTH, entries.getChar(lengths));
      at += ENTRY_LENGTH + entries.getChar(lengths);
      at += entries.getChar(lengths + 2) + entries.getChar(lengths + 4);
    }
  }

  /** False if there is surely no such entry. It needs no file. */
  boolean mayHave(String name) {
    return next(name.getBytes(UTF_8), 0) >= 0;
  }

  /**
   * Finds an entry. Its record is read again, so a file that has been replaced gives either null or
   * an entry of the new file.
   */
  @Nullable Entry find(RandomAccessFile file, String name) throws IOException {
    byte[] wanted = name.getBytes(UTF_8);
    for (int i = next(wanted, 0); i >= 0; i = next(wanted, i + 1)) {
      ByteBuffer entry = read(file, directory + offsets[i], ENTRY_LENGTH + wanted.length);
      if (entry.getChar(ENTRY_NAME_LENGTH) == wanted.length
          && Arrays.equals(entry.array(), ENTRY_LENGTH, entry.limit(), wanted, 0, wanted.length)) {
        long header = base + Integer.toUnsignedLong(entry.getInt(ENTRY_OFFSET));
        ByteBuffer local = read(file, header, LOCAL_LENGTH);
        int variable = local.getChar(LOCAL_NAME_LENGTH) + local.getChar(LOCAL_NAME_LENGTH + 2);
        return new Entry(
            header + LOCAL_LENGTH + variable,
            entry.getInt(ENTRY_STORED_SIZE),
            entry.getInt(ENTRY_SIZE),
            entry.getChar(ENTRY_METHOD) != 0);
      }
    }
    return null;
  }

  static byte[] contents(RandomAccessFile file, Entry entry) throws IOException {
    byte[] stored = read(file, entry.start(), entry.storedSize()).array();
    if (!entry.deflated()) {
      return stored;
    }
    byte[] contents = new byte[checked(entry.size())];
    Inflater inflater = new Inflater(true);
    try {
      inflater.setInput(stored);
      if (inflater.inflate(contents) != contents.length) {
        throw new IOException("an entry is cut short");
      }
      return contents;
    } catch (DataFormatException damaged) {
      throw new IOException(damaged);
    } finally {
      inflater.end();
    }
  }

  private int next(byte[] name, int from) {
    int hash = hash(name, 0, name.length);
    for (int i = from; i < hashes.length; i++) {
      if (hashes[i] == hash) {
        return i;
      }
    }
    return -1;
  }

  private static int hash(byte[] bytes, int start, int length) {
    int hash = 0;
    for (int i = start; i < start + length; i++) {
      hash = 31 * hash + bytes[i];
    }
    return hash;
  }

  static ByteBuffer read(RandomAccessFile file, long start, long length) throws IOException {
    byte[] bytes = new byte[checked(length)];
    file.seek(start);
    file.readFully(bytes);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int checked(long size) throws IOException {
    if (size < 0 || size > MAX_SIZE) {
      throw new IOException("a size of " + size + " bytes");
    }
    return (int) size;
  }
}
