package dev.featherlock.agent.internal.launch;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/** The agent's jar as it was at the start, even after an upgrade has overwritten the file. */
final class JarCopy {
  final JarFile jar;

  private final byte[] original;

  /** Unpacked only once the file has been found changed. */
  private @Nullable Map<String, byte[]> entries;

  JarCopy(File file) throws IOException {
    jar = new JarFile(file, false);
    try (InputStream in = new FileInputStream(file)) {
      original = in.readAllBytes();
    }
  }

  /** The contents of an entry, or null if there is none by this name. */
  byte @Nullable [] read(String name) throws IOException {
    // The directory of an open jar is in memory, and so is still the old one.
    ZipEntry entry = jar.getEntry(name);
    if (entry == null) {
      return null;
    }
    try (InputStream in = jar.getInputStream(entry)) {
      byte[] contents = in.readNBytes((int) entry.getSize());
      CRC32 checksum = new CRC32();
      checksum.update(contents);
      return checksum.getValue() == entry.getCrc() ? contents : unpacked().get(name);
    } catch (IOException overwritten) {
      return unpacked().get(name);
    }
  }

  private synchronized Map<String, byte[]> unpacked() throws IOException {
    if (entries == null) {
      Map<String, byte[]> all = new HashMap<>();
      try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(original))) {
        for (ZipEntry entry; (entry = in.getNextEntry()) != null; ) {
          all.put(entry.getName(), in.readAllBytes());
        }
      }
      entries = all;
    }
    return entries;
  }
}
