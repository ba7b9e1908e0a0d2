package dev.featherlock.instrumentation.internal.support;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Optional;

/** Reads the class files of the tests' own classes, and shows class files to the JVM. */
public final class ClassFiles {
  private ClassFiles() {}

  public static byte[] of(Class<?> type) {
    try (InputStream in =
        type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Why the JVM will not define and link a class, if it will not. None of its code runs. */
  public static Optional<Throwable> rejection(byte[] classFile) {
    try {
      // HotSpot links a class before it lists its fields.
      var unused = new Loader().define(classFile).getFields();
      return Optional.empty();
    } catch (LinkageError | SecurityException rejected) {
      return Optional.of(rejected);
    }
  }

  /** A loader that defines what it is given. */
  public static final class Loader extends ClassLoader {
    public Class<?> define(byte[] classFile) {
      return defineClass(null, classFile, 0, classFile.length);
    }
  }
}
