package dev.featherlock.agent.internal.options;

import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** Gathers options from the environment, system properties and agent arguments; the later win. */
final class OptionSources {
  private static final String PROPERTY_PREFIX = "featherlock.";
  private static final String VARIABLE_PREFIX = "FEATHERLOCK_";

  private final Map<String, String> values = new HashMap<>();

  private OptionSources() {}

  /** The values that were given, by {@link Options#KEYS key}. */
  static Map<String, String> gather(
      @Nullable String arguments, Properties properties, Map<String, String> environment)
      throws OptionException {
    OptionSources sources = new OptionSources();
    for (Map.Entry<String, String> variable : environment.entrySet()) {
      String name = variable.getKey();
      if (name.startsWith(VARIABLE_PREFIX)) {
        sources.put(
            name.substring(VARIABLE_PREFIX.length()),
            variable.getValue(),
            "the environment variable " + name);
      }
    }
    for (String name : properties.stringPropertyNames()) {
      if (name.startsWith(PROPERTY_PREFIX)) {
        sources.put(
            name.substring(PROPERTY_PREFIX.length()),
            properties.getProperty(name, ""),
            "-D" + name);
      }
    }
    if (arguments != null) {
      sources.putArguments(arguments);
    }
    return sources.values;
  }

  /** A comma ends an option, unless what follows has no '=' and continues a list of patterns. */
  private void putArguments(String arguments) throws OptionException {
    String key = "";
    for (String part : arguments.split(",", -1)) {
      int equals = part.indexOf('=');
      if (equals >= 0) {
        key = put(part.substring(0, equals), part.substring(equals + 1), "the agent's arguments");
      } else if (key.equals(Options.INCLUDE) || key.equals(Options.EXCLUDE)) {
        values.put(key, values.get(key) + "," + part);
      } else if (!part.isBlank()) {
        String meant = put(part, "", "the agent's arguments");
        throw new OptionException(
            "The option '" + meant + "' needs a value, as in " + meant + "=VALUE.");
      }
    }
  }

  private String put(String typed, String value, String where) throws OptionException {
    String key =
        Choices.match(typed, Options.KEYS, "Unknown option '" + typed.strip() + "' in " + where);
    values.put(key, value.strip());
    return key;
  }
}
