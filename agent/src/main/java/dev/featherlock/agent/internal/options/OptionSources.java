package dev.featherlock.agent.internal.options;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Gathers options from the environment, system properties and agent arguments. Each of these
 * overrides those before it.
 */
final class OptionSources {
  private static final String PROPERTY_PREFIX = "featherlock.";
  private static final String VARIABLE_PREFIX = "FEATHERLOCK_";
  private static final String ARGUMENTS = "the agent's arguments";

  /** The value of each option that was given, by its {@linkplain Options#KEYS key}. */
  final Map<String, String> values = new HashMap<>();

  final List<String> warnings = new ArrayList<>();

  /**
   * Mistakes are collected and not thrown, since they do not matter if the agent turns out to be
   * off.
   */
  final List<OptionException> mistakes = new ArrayList<>();

  /** The values of the source that is being read. */
  private final Map<String, String> source = new HashMap<>();

  OptionSources(
      @Nullable String arguments, Properties properties, Map<String, String> environment) {
    for (Map.Entry<String, String> variable : new TreeMap<>(environment).entrySet()) {
      if (variable.getKey().startsWith(VARIABLE_PREFIX)) {
        putVariable(variable.getKey(), variable.getValue());
      }
    }
    endSource();
    for (String name : new TreeSet<>(properties.stringPropertyNames())) {
      if (name.startsWith(PROPERTY_PREFIX)) {
        put(name.substring(PROPERTY_PREFIX.length()), properties.getProperty(name), "-D" + name);
      }
    }
    endSource();
    if (arguments != null) {
      putArguments(unquote(arguments));
    }
    endSource();
  }

  /** The text without surrounding blanks, and without a pair of quotes around all of it. */
  static String unquote(String text) {
    String bare = text.strip();
    return isQuote(bare) && bare.indexOf(bare.charAt(0), 1) == bare.length() - 1
        ? bare.substring(1, bare.length() - 1).strip()
        : bare;
  }

  private static boolean isQuote(String text) {
    return text.startsWith("\"") || text.startsWith("'");
  }

  private void endSource() {
    values.putAll(source);
    source.clear();
  }

  /**
   * Orchestrators and start scripts also set variables with this prefix, so a variable that does
   * not fit is usually ignored and not refused.
   */
  private void putVariable(String name, String value) {
    String typed = name.substring(VARIABLE_PREFIX.length());
    String key = Choices.find(typed, Options.KEYS);
    String ignored = "the environment variable " + name + " is ignored";
    if (key == null) {
      String meant = Choices.misspelt(typed, Options.KEYS);
      if (meant != null) {
        warnings.add(ignored + ", as it is no option. Did you mean '" + meant + "'?");
      }
    } else if (value.startsWith("tcp://")
        || value.startsWith("udp://")
        || value.startsWith("sctp://")) {
      warnings.add(
          ignored
              + ": '"
              + value
              + "' is a service's address, as Kubernetes and Docker links set. Rename the service,"
              + " or set enableServiceLinks: false");
    } else if (key.equals(Options.LOG) && (value.contains("/") || value.endsWith(".log"))) {
      warnings.add(ignored + ": '" + value + "' is a file, and the option takes a level");
    } else {
      put(typed, value, "the environment");
    }
  }

  /** A comma ends an option, unless it is in quotes or a list of patterns goes on after it. */
  private void putArguments(String arguments) {
    String[] parts = arguments.split(",", -1);
    for (int i = 0; i < parts.length; ) {
      String option = parts[i++];
      int equals = option.indexOf('=');
      String typed = withoutPrefix(equals < 0 ? option : option.substring(0, equals));
      String key = Choices.find(typed, Options.KEYS);
      if (equals >= 0) {
        StringBuilder value = new StringBuilder(option.substring(equals + 1).stripLeading());
        int end = Math.max(i, endOfQuote(value.toString(), parts, i));
        while (i < parts.length && (i < end || (isList(key) && !parts[i].contains("=")))) {
          value.append(',').append(parts[i++]);
        }
        put(typed, value.toString(), ARGUMENTS);
      } else if (key != null) {
        mistakes.add(
            new OptionException(
                "The option '" + key + "' needs a value, as in " + key + "=VALUE."));
      } else if (!typed.isEmpty()) {
        mistakes.add(unknown(typed, ARGUMENTS));
      }
    }
  }

  /** The index after the part that closes a quote which the value leaves open, or zero. */
  private static int endOfQuote(String value, String[] parts, int next) {
    if (isQuote(value) && value.indexOf(value.charAt(0), 1) < 0) {
      for (int i = next; i < parts.length; i++) {
        if (parts[i].strip().endsWith(value.substring(0, 1))) {
          return i + 1;
        }
      }
    }
    return 0;
  }

  private static String withoutPrefix(String typed) {
    String key = typed.strip();
    for (String prefix : List.of("-D", "--", PROPERTY_PREFIX)) {
      key = key.startsWith(prefix) ? key.substring(prefix.length()) : key;
    }
    return key;
  }

  private static boolean isList(@Nullable String key) {
    return Options.INCLUDE.equals(key) || Options.EXCLUDE.equals(key);
  }

  private void put(String typed, String text, String where) {
    String key = Choices.find(typed, Options.KEYS);
    if (key == null) {
      mistakes.add(unknown(typed, where));
      return;
    }
    String value = unquote(text);
    String earlier = source.put(key, value);
    if (earlier == null || earlier.equals(value)) {
      return;
    }
    String twice = key + " is given twice in " + where;
    if (isList(key) && !earlier.isEmpty() && !value.isEmpty()) {
      source.put(key, earlier + "," + value);
      warnings.add(twice + ", and both lists count");
    } else {
      warnings.add(twice + ": '" + value + "' counts, and '" + earlier + "' does not");
    }
  }

  private static OptionException unknown(String typed, String where) {
    String complaint = "Unknown option '" + typed.strip() + "' in " + where;
    return switch (Choices.normalise(typed)) {
      case "enabled", "enable", "disabled", "disable", "active", "off" ->
          new OptionException(complaint + ". To turn the agent off, write algorithm=off.");
      default -> Choices.refusal(typed, Options.KEYS, complaint);
    };
  }
}
