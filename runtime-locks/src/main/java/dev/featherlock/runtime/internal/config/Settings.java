package dev.featherlock.runtime.internal.config;

import org.jspecify.annotations.Nullable;

/**
 * What the runtime was started with. Other classes copy these values into static final fields as
 * they initialise, so the JIT treats them as constants; {@link #install} must come first.
 */
public final class Settings {
  /** The name of the mode that keeps every JVM monitor and only measures. */
  public static final String OBSERVE = "observe";

  /** The name of the default algorithm. */
  public static final String ADAPTIVE = "adaptive";

  private static String algorithm = ADAPTIVE;
  private static boolean measuring;
  private static @Nullable ClassEligibility eligibility;

  private Settings() {}

  /** Fixes the settings for the life of the JVM. */
  public static void install(String algorithm, boolean measuring, ClassEligibility eligibility) {
    Settings.algorithm = algorithm;
    Settings.measuring = measuring;
    Settings.eligibility = eligibility;
  }

  public static String algorithm() {
    return algorithm;
  }

  /** Whether acquisitions are counted. */
  public static boolean measuring() {
    return measuring;
  }

  /**
   * See {@link ClassEligibility#constructorSite}. Before {@link #install}, no class has been
   * rewritten.
   */
  public static int constructorSite(Class<?> type) {
    return eligibility == null ? ClassEligibility.NO_SITE : eligibility.constructorSite(type);
  }

  /**
   * See {@link ClassEligibility#isInspectable}. The JDK's own thread classes always are
   * inspectable.
   */
  public static boolean isInspectable(Class<?> thread) {
    return thread.getClassLoader() == null
        || (eligibility != null && eligibility.isInspectable(thread));
  }

  public static ClassEligibility eligibility() {
    if (eligibility == null) {
      throw new IllegalStateException("The Featherlock runtime has not been started");
    }
    return eligibility;
  }
}
