package dev.featherlock.agent.internal.explain;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;

/**
 * Finds the class files in folders and archives. At each level, classes come before nested
 * archives, as an application's own come before its libraries. Of a multi-release jar it takes what
 * this JVM would.
 */
final class ClassFinder {
  private static final int BUFFER_BYTES = 1 << 16;

  private final Limits limits;
  private final BiConsumer<String, byte[]> found;
  private final byte[] buffer = new byte[BUFFER_BYTES];
  private long entries;
  private long unpackedBytes;

  /** The consumer is given each class file, and where it is. */
  ClassFinder(Limits limits, BiConsumer<String, byte[]> found) {
    this.limits = limits;
    this.found = found;
  }

  void search(Path input) throws BadInputException {
    String where = input.toString();
    try {
      if (Files.isDirectory(input)) {
        searchFolder(input);
      } else if (!Files.exists(input)) {
        throw new BadInputException(where, "does not exist");
      } else if (!Files.isRegularFile(input)) {
        throw new BadInputException(where, "is neither a file nor a folder");
      } else if (where.endsWith(".class")) {
        readClassFile(input);
      } else {
        searchArchive(input.toFile(), where, 0);
      }
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(
          where, "can't be read: " + (e.getCause() != null ? e.getCause() : e));
    }
  }

  private void searchFolder(Path folder) throws IOException, BadInputException {
    List<Path> files = new ArrayList<>();
    try (Stream<Path> walk = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      for (Iterator<Path> paths = walk.iterator(); paths.hasNext(); ) {
        count(1, folder.toString());
        Path path = paths.next();
        if (Files.isRegularFile(path)) {
          files.add(path);
        }
      }
    }
    files.sort(null);
    for (Path file : files) {
      if (isClass(folder.relativize(file).toString().replace(File.separatorChar, '/'))) {
        readClassFile(file);
      }
    }
    for (Path file : files) {
      if (isArchive(file.toString())) {
        searchArchive(file.toFile(), file.toString(), 0);
      }
    }
  }

  private void readClassFile(Path file) throws IOException, BadInputException {
    ByteArrayOutputStream classFile = new ByteArrayOutputStream();
    try (InputStream in = Files.newInputStream(file)) {
      copy(in, classFile, limits.classBytes(), file.toString());
    }
    found.accept(file.toString(), classFile.toByteArray());
  }

  private void searchArchive(File file, String where, int depth) throws BadInputException {
    try (JarFile jar = new JarFile(file, false, JarFile.OPEN_READ, Runtime.version())) {
      count(jar.size(), where);
      List<JarEntry> listed = jar.versionedStream().toList();
      for (JarEntry entry : listed) {
        if (isClass(entry.getName())) {
          String inner = where + "!/" + entry.getRealName();
          ByteArrayOutputStream classFile = new ByteArrayOutputStream();
          unpack(jar, entry, classFile, limits.classBytes(), inner);
          found.accept(inner, classFile.toByteArray());
        }
      }
      for (JarEntry entry : listed) {
        if (isArchive(entry.getName())) {
          searchNested(jar, entry, where + "!/" + entry.getName(), depth + 1);
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(where, "is damaged, unreadable or not a jar: " + e.getMessage());
    }
  }

  /**
   * Searches a temporary copy of a nested archive. Reading it as a stream would skip the directory
   * at its end, which alone shows that it is complete.
   */
  private void searchNested(JarFile jar, JarEntry entry, String where, int depth)
      throws BadInputException {
    if (depth > limits.nesting()) {
      throw new BadInputException(
          where, "is past the limit of " + limits.nesting() + " levels of nested archives");
    }
    try {
      Path copy = temporaryFile(where);
      try {
        try (OutputStream out = Files.newOutputStream(copy)) {
          unpack(jar, entry, out, limits.archiveBytes(), where);
        }
        searchArchive(copy.toFile(), where, depth);
      } finally {
        Files.deleteIfExists(copy);
      }
    } catch (IOException e) {
      throw new BadInputException(where, "can't be unpacked: " + e);
    }
  }

  private static Path temporaryFile(String where) throws BadInputException {
    try {
      return Files.createTempFile("featherlock-", ".jar");
    } catch (IOException e) {
      throw new BadInputException(
          where, "needs a temporary file; give java a writable -Djava.io.tmpdir=FOLDER: " + e);
    }
  }

  private void unpack(JarFile jar, JarEntry entry, OutputStream out, long limit, String where)
      throws IOException, BadInputException {
    checkSize(entry.getSize(), limit, where);
    try (CheckedInputStream in = new CheckedInputStream(jar.getInputStream(entry), new CRC32())) {
      copy(in, out, limit, where);
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new BadInputException(where, "is damaged: its checksum is wrong");
      }
    }
  }

  /** Copies and counts the actual bytes, since the size that an archive declares may be false. */
  private void copy(InputStream in, OutputStream out, long limit, String where)
      throws IOException, BadInputException {
    long size = 0;
    for (int read; (read = in.read(buffer)) >= 0; ) {
      size += read;
      unpackedBytes += read;
      checkSize(size, limit, where);
      if (unpackedBytes > limits.totalBytes()) {
        throw new BadInputException(
            where,
            "takes the input past the limit of " + mebibytes(limits.totalBytes()) + " in all");
      }
      out.write(buffer, 0, read);
    }
  }

  private static void checkSize(long size, long limit, String where) throws BadInputException {
    if (size > limit) {
      throw new BadInputException(where, "is past the size limit of " + mebibytes(limit));
    }
  }

  private void count(int more, String where) throws BadInputException {
    entries += more;
    if (entries > limits.entries()) {
      throw new BadInputException(
          where,
          String.format(
              Locale.ROOT, "takes the input past the limit of %,d entries", limits.entries()));
    }
  }

  private static String mebibytes(long bytes) {
    return bytes / Limits.MIB + " MiB";
  }

  /**
   * No loader of this JVM loads a class whose name is under {@code META-INF}, so those are skipped.
   */
  private static boolean isClass(String name) {
    return name.endsWith(".class")
        && !name.endsWith("module-info.class")
        && !("/" + name).contains("/META-INF/");
  }

  private static boolean isArchive(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".jar") || lower.endsWith(".war") || lower.endsWith(".ear");
  }
}
