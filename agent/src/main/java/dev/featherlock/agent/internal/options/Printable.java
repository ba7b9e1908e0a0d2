package dev.featherlock.agent.internal.options;

import java.util.Locale;

/** Escapes untrusted text, so that it cannot break a line or control a terminal. */
public final class Printable {
  private Printable() {}

  /** The text with each control or formatting character as a Java escape. */
  public static String of(String text) {
    StringBuilder shown = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c) || Character.getType(c) == Character.FORMAT) {
        shown.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
      } else {
        shown.append(c);
      }
    }
    return shown.toString();
  }
}
