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
 * A folder whose files the JVM will run, so that nobody but its user may be able to change them.
 */
public final class CacheFolder {
  static final int MAX_FILES = 8;

  private static final int OTHERS_WRITE = 0b000_010_010;
  private static final int STICKY = 0b1_000_000_000;
  private static final int TYPE = 0xf000;
  private static final int REGULAR = 0x8000;
  private static final long DRAFT_LIFE_MILLIS = 600_000;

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
  File createDraft() throws IOException {
    File draft = new File(folder, Long.toHexString(System.nanoTime()).concat(".draft"));
    if (!draft.createNewFile()) {
      throw new IOException(draft + " exists");
    }
    if (!(draft.setWritable(false, false)
        && draft.setReadable(false, false)
        && draft.setWritable(true)
        && draft.setReadable(true))) {
      draft.delete();
      throw new IOException(draft + " cannot be made private");
    }
    return draft;
  }

  /** A file that goes when the JVM does, however that ends. */
  RandomAccessFile createNameless() throws IOException {
    File draft = createDraft();
    try {
      return new RandomAccessFile(draft, "rw");
    } finally {
      draft.delete();
    }
  }

  /** Renames a draft, so that a reader sees the old file or the whole new one; and tidies up. */
  void publish(File draft, String name) throws IOException {
    if (!draft.renameTo(new File(folder, name))) {
      throw new IOException(draft + " cannot be renamed");
    }
    File[] files = folder.listFiles();
    for (File file : files == null ? new File[0] : files) {
      long age = System.currentTimeMillis() - file.lastModified();
      if (isOurs(file, ".draft") ? age > DRAFT_LIFE_MILLIS : isSurplus(file, files, name)) {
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

  /** The user may have named a folder that holds other things too. */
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
