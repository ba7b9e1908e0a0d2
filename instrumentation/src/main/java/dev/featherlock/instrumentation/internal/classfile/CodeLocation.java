package dev.featherlock.instrumentation.internal.classfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.URLDecoder;
import org.jspecify.annotations.Nullable;

/**
 * A folder or a jar on the disk, or a folder or a stored jar inside a jar. It is read with no class
 * loader, URL handler or file system provider, which may be the application's, and no file stays
 * open.
 */
public final class CodeLocation implements ClassSource {
  private final File file;

  /** The name of a jar inside the file, or of a folder with a slash at its end; or empty. */
  private final String inside;

  private volatile @Nullable ZipIndex index;
  private volatile boolean unreadable;

  /** Takes the parts of a URL, such as {@code jar:file:/app.jar!/lib/a.jar!/}. */
  public CodeLocation(String protocol, String path) {
    boolean inJar = protocol.equals("jar");
    String plain = decoded(inJar ? path.substring(path.indexOf(':') + 1) : path);
    int split = inJar ? plain.indexOf('!') : -1;
    file = new File(split < 0 ? plain : plain.substring(0, split));
    String rest = split < 0 ? "" : withoutSlashes(plain.substring(split).replace("!", ""));
    inside = rest.isEmpty() || rest.endsWith(".jar") ? rest : rest + "/";
    unreadable = inJar ? !path.startsWith("/", path.indexOf(':') + 1) : !protocol.equals("file");
  }

  private static String decoded(String path) {
    try {
      return path.contains("%") ? URLDecoder.decode(path.replace("+", "%2B"), UTF_8) : path;
    } catch (IllegalArgumentException neverEncoded) {
      return path;
    }
  }

  private static String withoutSlashes(String name) {
    int start = 0;
    int end = name.length();
    while (start < end && name.charAt(start) == '/') {
      start++;
    }
    while (end > start && name.charAt(end - 1) == '/') {
      end--;
    }
    return name.substring(start, end);
  }

  @Override
  public byte @Nullable [] read(String name) {
    // No class has a dot in its internal name, so none leads out of a folder.
    if (unreadable || name.contains(".")) {
      return null;
    }
    try {
      return index == null && file.isDirectory() ? readLoose(name) : readArchived(name);
    } catch (IOException | IndexOutOfBoundsException damaged) {
      return null;
    }
  }

  private byte @Nullable [] readLoose(String name) throws IOException {
    File loose = new File(file, name + ".class");
    if (!loose.isFile()) {
      return null;
    }
    try (RandomAccessFile in = new RandomAccessFile(loose, "r")) {
      return ZipIndex.read(in, 0, in.length()).array();
    }
  }

  private byte @Nullable [] readArchived(String name) throws IOException {
    String entryName = (inside.endsWith("/") ? inside : "") + name + ".class";
    ZipIndex known = index;
    if (known == null ? !file.isFile() : !known.mayHave(entryName)) {
      return null;
    }
    try (RandomAccessFile in = new RandomAccessFile(file, "r")) {
      ZipIndex.Entry entry = (known != null ? known : makeIndex(in)).find(in, entryName);
      return entry == null ? null : ZipIndex.contents(in, entry);
    }
  }

  private ZipIndex makeIndex(RandomAccessFile in) throws IOException {
    try {
      ZipIndex made = new ZipIndex(in, 0, in.length());
      if (inside.endsWith(".jar")) {
        ZipIndex.Entry jar = made.find(in, inside);
        if (jar == null || jar.deflated()) {
          throw new IOException("there is no stored " + inside);
        }
        made = new ZipIndex(in, jar.start(), jar.storedSize());
      }
      index = made;
      return made;
    } catch (IOException | IndexOutOfBoundsException damaged) {
      // A lack of heap or stack is not caught here, since it says nothing about the file.
      unreadable = true;
      throw damaged;
    }
  }
}
