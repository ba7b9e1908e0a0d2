package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the search paths of the JDK's class loaders. It reads their fields, because a subclass can
 * override their methods.
 */
public final class SearchPaths {
  private static final Class<?> BUILT_IN =
      ClassLoader.getPlatformClassLoader().getClass().getSuperclass();

  private SearchPaths() {}

  /**
   * Returns the loader's URLs. The list is empty for a loader that is neither built in nor a {@code
   * URLClassLoader}, and on a JDK whose fields are not as expected.
   */
  public static List<URL> of(ClassLoader loader) {
    List<URL> urls = new ArrayList<>();
    Class<?> base = BUILT_IN.isInstance(loader) ? BUILT_IN : URLClassLoader.class;
    try {
      Object path =
          base.isInstance(loader)
              ? UNSAFE.getReferenceVolatile(loader, UNSAFE.objectFieldOffset(base, "ucp"))
              : null;
      if (path != null
          && UNSAFE.getReference(path, UNSAFE.objectFieldOffset(path.getClass(), "path"))
              instanceof ArrayList<?> list) {
        // We do not take the list's lock, so a URL that is being added may be missing or null.
        for (Object each : list.toArray()) {
          if (each instanceof URL url) {
            urls.add(url);
          }
        }
      }
    } catch (InternalError noSuchField) {
      return List.of();
    }
    return urls;
  }
}
