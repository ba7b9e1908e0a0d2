package dev.featherlock.agent.internal.launch;

import static dev.featherlock.agent.internal.launch.Launcher.FOLDER;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.security.AllPermission;
import java.security.Permissions;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Objects;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import org.jspecify.annotations.Nullable;

/**
 * Loads the agent and its libraries from a folder of the jar in which no other loader looks, so
 * that the application sees none of them, and they see none of the application's.
 */
final class PrivateLoader extends ClassLoader {

  static {
    registerAsParallelCapable();
  }

  private final File file;
  private final JarCopy copy;
  private final ProtectionDomain domain;

  PrivateLoader(File file) throws IOException {
    super("featherlock", getPlatformClassLoader());
    this.file = file;
    copy = new JarCopy(file);
    Permissions all = new Permissions();
    all.add(new AllPermission());
    domain = new ProtectionDomain(null, all);
  }

  JarFile jar() {
    return copy.jar;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    // Our own first: a search of the parent that fails costs an exception. The runtime is the boot
    // loader's once the agent has put it there.
    ZipEntry entry =
        name.startsWith("java.")
            ? null
            : jar().getEntry(FOLDER + name.replace('.', '/') + ".class");
    if (entry == null) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> type = findLoadedClass(name);
      if (type == null && name.startsWith("dev.featherlock.runtime.")) {
        type = findInBootLoader(name);
      }
      return type != null ? type : define(name, entry);
    }
  }

  /** By way of the parent: to name the boot loader needs a permission that callers may lack. */
  private @Nullable Class<?> findInBootLoader(String name) {
    try {
      return super.loadClass(name, false);
    } catch (ClassNotFoundException notThere) {
      return null;
    }
  }

  private Class<?> define(String name, ZipEntry entry) throws ClassNotFoundException {
    try {
      byte[] classFile = Objects.requireNonNull(copy.read(entry.getName()));
      return defineClass(name, classFile, 0, classFile.length, domain);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  @Override
  public @Nullable InputStream getResourceAsStream(String name) {
    try {
      byte[] contents = copy.read(FOLDER + name);
      return contents == null
          ? super.getResourceAsStream(name)
          : new ByteArrayInputStream(contents);
    } catch (IOException unreadable) {
      return null;
    }
  }

  @Override
  protected @Nullable URL findResource(String name) {
    try {
      return jar().getEntry(FOLDER + name) == null
          ? null
          : URI.create("jar:" + file.toURI() + "!/" + FOLDER + name).toURL();
    } catch (IOException | IllegalArgumentException unaddressable) {
      return null;
    }
  }

  @Override
  protected Enumeration<URL> findResources(String name) {
    URL found = findResource(name);
    return Collections.enumeration(found == null ? List.of() : List.of(found));
  }
}
