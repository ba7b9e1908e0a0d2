package dev.featherlock.agent.internal.cli;

import java.io.File;
import java.util.ArrayList;
import java.util.List;

/**
 * What follows a command's name.
 *
 * @param options in the form of the agent's arguments
 */
record Arguments(List<String> operands, String options) {
  /**
   * Splits the words. An option is {@code key=value}, or starts with dashes, unless a file of that
   * name exists.
   */
  static Arguments of(List<String> words) {
    List<String> operands = new ArrayList<>();
    List<String> options = new ArrayList<>();
    for (String word : words) {
      boolean dashed = word.startsWith("--") || word.startsWith("-D");
      if ((dashed || word.contains("=")) && !new File(word).exists()) {
        options.add(word.replaceFirst("^(--|-Dfeatherlock\\.)", ""));
      } else {
        operands.add(word);
      }
    }
    return new Arguments(operands, String.join(",", options));
  }
}
