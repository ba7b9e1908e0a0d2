package dev.featherlock.agent.internal.launch;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.security.AllPermission;
import java.security.Permissions;
import java.security.ProtectionDomain;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/**
 * Loads the agent and its libraries from jars inside its own, where no other loader looks, so that
 * the application sees none of them, and they see none of the application's.
 */
final class PrivateLoader extends ClassLoader {
  static {
    registerAsParallelCapable();
  }

  final JarFile jar;

  private final InnerJar core;
  private final ProtectionDomain domain;

  /** The libraries are read on first use, since only measuring and the commands need them. */
  private volatile @Nullable InnerJar libraries;

  PrivateLoader(File file) throws IOException {
    super("featherlock", getPlatformClassLoader());
    jar = new JarFile(file, false);
    core = new InnerJar(jar, "core.jar");
    Permissions all = new Permissions();
    all.add(new AllPermission());
    domain = new ProtectionDomain(null, all);
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (isOfTheJdk(name)) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> type = findLoadedClass(name);
      if (type == null && name.startsWith("dev.featherlock.runtime.")) {
        // The runtime is the boot loader's once the agent has put it there.
        type = findInBootLoader(name);
      }
      return type != null ? type : define(name);
    }
  }

  /**
   * Whether to ask the parent at once. Looking for such a class among the libraries would read
   * their jar for nothing. This package cannot use the rewriter's test for the JDK's classes, which
   * it has yet to load.
   */
  private static boolean isOfTheJdk(String name) {
    return name.startsWith("java")
        || name.startsWith("jdk.")
        || name.startsWith("sun.")
        || name.startsWith("com.sun.");
  }

  /**
   * Asks through the parent, since using the boot loader directly needs a permission that callers
   * may lack.
   */
  private @Nullable Class<?> findInBootLoader(String name) {
    try {
      return super.loadClass(name, false);
    } catch (ClassNotFoundException notThere) {
      return null;
    }
  }

  /** Looks in the agent's jars before the parent, where a failed search would cost an exception. */
  private Class<?> define(String name) throws ClassNotFoundException {
    try {
      byte[] classFile = read(name.replace('.', '/').concat(".class"));
      return classFile == null
          ? super.loadClass(name, false)
          : defineClass(name, classFile, 0, classFile.length, domain);
    } catch (IOException e) {
      throw new ClassNotFoundException(name + ": " + e.getMessage(), e);
    }
  }

  @Override
  public @Nullable InputStream getResourceAsStream(String name) {
    try {
      byte[] contents = read(name);
      return contents == null
          ? super.getResourceAsStream(name)
          : new ByteArrayInputStream(contents);
    } catch (IOException unreadable) {
      return null;
    }
  }

  private byte @Nullable [] read(String name) throws IOException {
    byte[] contents = core.read(name);
    if (contents != null || name.startsWith("dev/featherlock/")) {
      return contents;
    }
    InnerJar opened = libraries;
    if (opened == null) {
      opened = new InnerJar(jar, "libraries.jar");
      libraries = opened;
    }
    return opened.read(name);
  }
}
