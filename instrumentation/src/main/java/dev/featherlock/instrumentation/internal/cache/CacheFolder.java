package dev.featherlock.instrumentation.internal.cache;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The cache's folder. The JVM will run the code in its files, so only the JVM's user may be able to
 * change them.
 */
public final class CacheFolder {
  static final int MAX_FILES = 8;

  private static final int OTHERS_WRITE = 0b000_010_010;
  private static final int STICKY = 0b1_000_000_000;
  private static final int TYPE = 0xf000;
  private static final int REGULAR = 0x8000;
  private static final long TEMPORARY_LIFE_MILLIS = 600_000;

  private final File folder;
  private final long user;

  /**
   * Makes the folder if need be.
   *
   * @param user the id of the user that the JVM runs as
   * @throws IOException with the reason why it cannot be used
   */
  public CacheFolder(File wanted, long user) throws IOException {
    this.user = user;
    try {
      if (!wanted.isDirectory()) {
        Files.createDirectories(
            wanted.toPath(),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      }
      Path real = wanted.toPath().toRealPath();
      folder = real.toFile();
      if (!isPrivate(attributes(real))) {
        throw new IOException(real + " is another user's, or others can write to it");
      }
      for (Path above = real.getParent(); above != null; above = above.getParent()) {
        if (!keepsItsEntries(attributes(above))) {
          throw new IOException("another user could replace what is in " + above);
        }
      }
    } catch (UnsupportedOperationException | IllegalArgumentException notPosix) {
      throw new IOException("its file system does not tell who can write to it", notPosix);
    }
  }

  /** The file of this name, if there is one that only the user can write to. */
  @Nullable File trusted(String name) {
    File file = new File(folder, name);
    try {
      Attributes found = file.exists() ? attributes(file.toPath()) : null;
      return found != null && isPrivate(found) && (found.mode & TYPE) == REGULAR ? file : null;
    } catch (IOException gone) {
      return null;
    }
  }

  /** A new, empty file that only the user can open. */
  File createTemporary() throws IOException {
    File temporary = new File(folder, Long.toHexString(System.nanoTime()).concat(".draft"));
    if (!temporary.createNewFile()) {
      throw new IOException(temporary + " exists");
    }
    if (!(temporary.setWritable(false, false)
        && temporary.setReadable(false, false)
        && temporary.setWritable(true)
        && temporary.setReadable(true))) {
      temporary.delete();
      throw new IOException(temporary + " cannot be made private");
    }
    return temporary;
  }

  /** Opens a file and deletes its name, so that it disappears when the JVM ends in any way. */
  RandomAccessFile createNameless() throws IOException {
    File temporary = createTemporary();
    try {
      return new RandomAccessFile(temporary, "rw");
    } finally {
      temporary.delete();
    }
  }

  /**
   * Renames a temporary file, so that a reader sees the old file or the whole new one. Then it
   * deletes stale temporary files and the oldest cache files.
   */
  void publish(File temporary, String name) throws IOException {
    if (!temporary.renameTo(new File(folder, name))) {
      throw new IOException(temporary + " cannot be renamed");
    }
    File[] files = folder.listFiles();
    for (File file : files == null ? new File[0] : files) {
      long age = System.currentTimeMillis() - file.lastModified();
      if (isOurs(file, ".draft") ? age > TEMPORARY_LIFE_MILLIS : isSurplus(file, files, name)) {
        file.delete();
      }
    }
  }

  private static boolean isSurplus(File file, File @Nullable [] files, String newest) {
    if (files == null || !isOurs(file, ".cache") || file.getName().equals(newest)) {
      return false;
    }
    int newer = 0;
    for (File other : files) {
      newer += isOurs(other, ".cache") && other.lastModified() >= file.lastModified() ? 1 : 0;
    }
    return newer > MAX_FILES;
  }

  /**
   * Whether the cache made this file. The user may have named a folder that holds other files too.
   */
  private static boolean isOurs(File file, String suffix) {
    String name = file.getName();
    int digits = 0;
    while (digits < name.length() && Character.digit(name.charAt(digits), 16) >= 0) {
      digits++;
    }
    return digits > 0 && name.substring(digits).equals(suffix);
  }

  private boolean isPrivate(Attributes file) {
    return file.owner == user && (file.mode & OTHERS_WRITE) == 0;
  }

  private boolean keepsItsEntries(Attributes above) {
    return (above.owner == user || above.owner == 0)
        && ((above.mode & OTHERS_WRITE) == 0 || (above.mode & STICKY) != 0);
  }

  private record Attributes(long owner, int mode) {}

  private static Attributes attributes(Path path) throws IOException {
    Map<String, Object> read =
        Files.readAttributes(path, "unix:uid,mode", LinkOption.NOFOLLOW_LINKS);
    return new Attributes(
        Integer.toUnsignedLong((Integer) read.getOrDefault("uid", -1)),
        (Integer) read.getOrDefault("mode", -1));
  }
}
