package dev.featherlock.it.loading;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;

/** Uses the tests' classes by name, so that a program decides when they are loaded. */
final class Classes {
  private Classes() {}

  static byte[] fileOf(String name) throws IOException {
    try (InputStream in =
        ClassLoader.getSystemResourceAsStream(name.replace('.', '/').concat(".class"))) {
      return in.readAllBytes();
    }
  }

  @SuppressWarnings("unchecked")
  static <T> Consumer<T> instanceOf(Class<?> type) throws ReflectiveOperationException {
    return (Consumer<T>) type.getConstructor().newInstance();
  }
}
