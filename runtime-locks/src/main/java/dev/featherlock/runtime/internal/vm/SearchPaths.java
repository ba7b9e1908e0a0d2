package dev.featherlock.runtime.internal.vm;

import static dev.featherlock.runtime.internal.vm.Memory.UNSAFE;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;

/** Where the JDK's kinds of loader look, taken from their fields: a subclass can override. */
public final class SearchPaths {
  private static final Class<?> BUILT_IN =
      ClassLoader.getPlatformClassLoader().getClass().getSuperclass();

  private SearchPaths() {}

  /** Empty for any other kind of loader, and on a JDK whose fields are not as expected. */
  public static List<URL> of(ClassLoader loader) {
    List<URL> urls = new ArrayList<>();
    Class<?> kind = BUILT_IN.isInstance(loader) ? BUILT_IN : URLClassLoader.class;
    try {
      Object path =
          kind.isInstance(loader)
              ? UNSAFE.getReferenceVolatile(loader, UNSAFE.objectFieldOffset(kind, "ucp"))
              : null;
      if (path != null
          && UNSAFE.getReference(path, UNSAFE.objectFieldOffset(path.getClass(), "path"))
              instanceof ArrayList<?> list) {
        // Without the list's lock, so a URL that is being added may be missing or null.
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
