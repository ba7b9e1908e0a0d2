package dev.featherlock.agent.internal.options;

import java.util.Collection;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Matches what a user typed against a set of valid words. */
public final class Choices {
  /** Longer input is compared by its beginning, since the comparison is quadratic. */
  private static final int MAX_COMPARED = 100;

  /** A word of this length may have two typing errors, and a shorter word one. */
  private static final int LONG_WORD = 6;

  private Choices() {}

  /**
   * The valid word that was meant, whatever its letter case, surrounding blanks and separators.
   *
   * @param complaint how the message begins if there is none
   */
  public static String match(String typed, Collection<String> valid, String complaint)
      throws OptionException {
    String found = find(typed, valid);
    if (found == null) {
      throw refusal(typed, valid, complaint);
    }
    return found;
  }

  static @Nullable String find(String typed, Collection<String> valid) {
    String wanted = normalise(typed);
    for (String choice : valid) {
      if (normalise(choice).equals(wanted)) {
        return choice;
      }
    }
    return null;
  }

  /** Suggests a word only if there is a likely one, since a far-fetched one misleads. */
  static OptionException refusal(String typed, Collection<String> valid, String complaint) {
    String meant = misspelt(typed, valid);
    meant = meant != null ? meant : partlyTyped(typed, valid);
    String hint = meant == null ? "" : " Did you mean '" + meant + "'?";
    if (typed.contains("=")) {
      hint = " Separate options with commas.";
    }
    return new OptionException(
        complaint + "." + hint + " Valid choices: " + String.join(", ", valid) + ".");
  }

  /** The valid word that is one or two typing errors away, if any is. */
  static @Nullable String misspelt(String typed, Collection<String> valid) {
    String wanted = normalise(typed.substring(0, Math.min(typed.length(), MAX_COMPARED)));
    String nearest = null;
    int least = wanted.length() < LONG_WORD ? 2 : 3;
    for (String choice : valid) {
      int distance = distance(wanted, normalise(choice));
      if (distance < least) {
        least = distance;
        nearest = choice;
      }
    }
    return nearest;
  }

  /** The longest valid word that begins or ends with the typed one, or the other way round. */
  private static @Nullable String partlyTyped(String typed, Collection<String> valid) {
    String wanted = normalise(typed);
    String found = null;
    for (String choice : valid) {
      String word = normalise(choice);
      boolean related =
          word.endsWith("-" + wanted)
              || (wanted.length() > 2 && word.startsWith(wanted))
              || (word.length() > 2 && wanted.startsWith(word));
      if (related && (found == null || word.length() > found.length())) {
        found = choice;
      }
    }
    return found;
  }

  static String normalise(String word) {
    return word.strip().toLowerCase(Locale.ROOT).replace('_', '-').replace('.', '-');
  }

  /** The least number of insertions, deletions, replacements and swaps of neighbours. */
  private static int distance(String from, String to) {
    int[][] cost = new int[from.length() + 1][to.length() + 1];
    for (int i = 0; i <= from.length(); i++) {
      for (int j = 0; j <= to.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[from.length()][to.length()];
  }
}
