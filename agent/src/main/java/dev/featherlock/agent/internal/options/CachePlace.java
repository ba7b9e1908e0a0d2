package dev.featherlock.agent.internal.options;

import java.io.File;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The value of {@code cache}.
 *
 * @param folder null for no cache
 * @param named whether the user chose the folder
 */
public record CachePlace(@Nullable File folder, boolean named) {
  static final CachePlace OFF = new CachePlace(null, false);

  static CachePlace parse(String value, String home, Map<String, String> environment) {
    return switch (Choices.normalise(value)) {
      case "off", "false", "no", "none" -> OFF;
      case "", "auto", "on", "true", "yes" -> usual(home, environment);
      default ->
          new CachePlace(
              value.startsWith("~/") ? new File(home, value.substring(2)) : new File(value), true);
    };
  }

  /** Returns the default folder. If the home folder does not exist, there is no cache. */
  private static CachePlace usual(String home, Map<String, String> environment) {
    File caches = new File(environment.getOrDefault("XDG_CACHE_HOME", ""));
    if (caches.isAbsolute()) {
      return new CachePlace(new File(caches, "featherlock"), false);
    }
    File own = new File(home);
    return own.isAbsolute() && own.isDirectory()
        ? new CachePlace(new File(own, ".cache/featherlock"), false)
        : OFF;
  }
}
