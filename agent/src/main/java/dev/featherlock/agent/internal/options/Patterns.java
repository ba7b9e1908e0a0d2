package dev.featherlock.agent.internal.options;

import java.util.ArrayList;
import java.util.List;

/** Reads lists of class patterns, in the spellings that other tools have taught their users. */
final class Patterns {
  private Patterns() {}

  /** The patterns as {@code Scope} takes them. */
  static List<String> parse(String key, String list) throws OptionException {
    List<String> patterns = new ArrayList<>();
    for (String part : list.replace(';', ',').split(",", -1)) {
      String pattern = OptionSources.unquote(part).replace("\\.", ".").replace('/', '.');
      for (int i = 0; i < pattern.length(); i++) {
        char c = pattern.charAt(i);
        if (!Character.isJavaIdentifierPart(c) && "*?.-".indexOf(c) < 0) {
          throw new OptionException(
              "Bad pattern '"
                  + pattern
                  + "' for "
                  + key
                  + ": '"
                  + c
                  + "' is in no class name. Write patterns such as com.acme.*,"
                  + " separated by ',' or ';'.");
        }
      }
      if (!pattern.isEmpty()) {
        patterns.add(pattern);
      }
    }
    return List.copyOf(patterns);
  }
}
