package dev.featherlock.it.rewriter;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Has the JVM verify every class of some jars, and runs none of their code. The first argument is a
 * file that gets a line for each class; the rest are the jars.
 */
final class LinkEverything extends ClassLoader {
  static final String LINKED = "linked";

  private final Map<String, ZipFile> jarsByClass = new TreeMap<>();

  private LinkEverything() {
    super(getPlatformClassLoader());
  }

  public static void main(String[] args) throws IOException {
    LinkEverything loader = new LinkEverything();
    for (int i = 1; i < args.length; i++) {
      loader.add(new ZipFile(args[i]));
    }
    try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(Path.of(args[0])))) {
      for (String file : loader.jarsByClass.keySet()) {
        String name = file.substring(0, file.length() - ".class".length()).replace('/', '.');
        out.println(name + "\t" + loader.link(name));
      }
    }
  }

  private void add(ZipFile jar) {
    for (ZipEntry entry : Collections.list(jar.entries())) {
      String file = entry.getName();
      if (file.endsWith(".class") && !file.startsWith("META-INF/") && !file.contains("-info.")) {
        jarsByClass.putIfAbsent(file, jar);
      }
    }
  }

  private String link(String name) {
    try {
      // HotSpot links a class before it lists its fields.
      var unused = loadClass(name).getFields();
      return LINKED;
    } catch (VerifyError | ClassFormatError rejected) {
      return rejected.toString().lines().findFirst().orElseThrow();
    } catch (LinkageError | ClassNotFoundException | SecurityException unresolved) {
      return unresolved.getClass().getName();
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (in == null) {
        throw new ClassNotFoundException(name);
      }
      byte[] classFile = in.readAllBytes();
      return defineClass(name, classFile, 0, classFile.length);
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public InputStream getResourceAsStream(String file) {
    ZipFile jar = jarsByClass.get(file);
    try {
      return jar == null ? null : jar.getInputStream(jar.getEntry(file));
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
  }
}
