package dev.featherlock.agent.internal.options;

import dev.featherlock.instrumentation.internal.eligibility.Scope;
import dev.featherlock.instrumentation.internal.eligibility.Storage;
import dev.featherlock.runtime.internal.algorithm.Algorithms;
import dev.featherlock.runtime.internal.config.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * The user's options, checked. Only the algorithm's name waits for {@link #checkAlgorithm}, because
 * options are read before the runtime, which knows the names, may be loaded.
 *
 * @param typedAlgorithm as the user spelled it
 * @param metricsPort null for no endpoint
 * @param report null for no report at exit
 * @param measuring whether acquisitions are counted
 * @param jfr whether measuring may use the flight recorder
 * @param warnings what was ignored, or may not have been meant
 */
public record Options(
    String typedAlgorithm,
    Storage storage,
    Scope scope,
    @Nullable Integer metricsPort,
    String metricsHost,
    @Nullable ReportPath report,
    boolean measuring,
    boolean jfr,
    CachePlace cache,
    Log.Level log,
    List<String> warnings) {

  public static final String OBSERVE = Settings.OBSERVE;
  public static final String OFF = "off";

  static final String INCLUDE = "include";
  static final String EXCLUDE = "exclude";
  static final String LOG = "log";

  /** Every option. */
  public static final List<String> KEYS =
      List.of(
          "algorithm",
          "storage",
          INCLUDE,
          EXCLUDE,
          "metrics",
          "metrics.port",
          "metrics.host",
          "report",
          "jfr",
          "cache",
          LOG);

  /** Reads the options of this JVM. */
  public static Options parse(@Nullable String arguments) throws OptionException {
    return parse(arguments, System.getProperties(), ProcessFacts.environment());
  }

  /** Reads options. An empty value stands for the default. */
  public static Options parse(
      @Nullable String arguments, Properties properties, Map<String, String> environment)
      throws OptionException {
    OptionSources sources = new OptionSources(arguments, properties, environment);
    Map<String, String> given = sources.values;
    List<String> warnings = new ArrayList<>(sources.warnings);
    try {
      if (!sources.mistakes.isEmpty()) {
        throw sources.mistakes.get(0);
      }
      return of(given, properties.getProperty("user.home", ""), environment, warnings);
    } catch (OptionException mistake) {
      if (!Choices.normalise(given.getOrDefault("algorithm", "")).equals(OFF)) {
        throw mistake;
      }
      // The way to turn the agent off must work whatever else has been set.
      warnings.add(String.valueOf(mistake.getMessage()));
      String level = Choices.find(given.getOrDefault(LOG, ""), List.of(OFF, "warn"));
      return of(Map.of("algorithm", OFF, LOG, level == null ? "" : level), "", Map.of(), warnings);
    }
  }

  private static Options of(
      Map<String, String> given,
      String home,
      Map<String, String> environment,
      List<String> warnings)
      throws OptionException {
    String algorithm = given.getOrDefault("algorithm", "");
    Address address =
        Address.parse(
            given.getOrDefault("metrics.host", ""), given.getOrDefault("metrics.port", ""));
    ReportPath report = ReportPath.parse(given.getOrDefault("report", ""), home);
    boolean published =
        address.port() != null || report != null || Choices.normalise(algorithm).equals(OBSERVE);
    boolean measuring = isMeasuring(given, published);
    boolean jfr = chooseSwitch(given, "jfr", List.of(OFF, "on")).equals("on");
    if (jfr && !measuring) {
      warnings.add("jfr=on has no effect without metrics.port, report or metrics=on");
    }
    return new Options(
        algorithm.isEmpty() ? Settings.ADAPTIVE : algorithm,
        switch (choose(given, "storage", List.of("auto", "fields", "table"))) {
          case "fields" -> Storage.FIELDS;
          case "table" -> Storage.TABLE;
          default -> Storage.AUTO;
        },
        new Scope(
            Patterns.parse(INCLUDE, given.getOrDefault(INCLUDE, "")),
            Patterns.parse(EXCLUDE, given.getOrDefault(EXCLUDE, ""))),
        address.port(),
        address.host(),
        report,
        measuring,
        jfr,
        CachePlace.parse(given.getOrDefault("cache", ""), home, environment),
        switch (choose(given, LOG, List.of("info", "off", "warn", "debug"))) {
          case "off" -> Log.Level.OFF;
          case "warn" -> Log.Level.WARN;
          case "debug" -> Log.Level.DEBUG;
          default -> Log.Level.INFO;
        },
        List.copyOf(warnings));
  }

  private static boolean isMeasuring(Map<String, String> given, boolean published)
      throws OptionException {
    String choice = chooseSwitch(given, "metrics", List.of("auto", "on", OFF));
    if (choice.equals(OFF) && published) {
      throw new OptionException(
          "metrics=off leaves nothing for metrics.port, report or algorithm=observe to show."
              + " Remove one or the other.");
    }
    return published || choice.equals("on");
  }

  /** The value of {@code algorithm}, in its proper spelling. */
  public String algorithm() {
    return Choices.normalise(typedAlgorithm);
  }

  /**
   * The values of {@code algorithm}. This initialises the algorithms, so an agent must first have
   * defined the runtime and installed its settings.
   */
  public static List<String> algorithms() {
    List<String> names = new ArrayList<>(Algorithms.names());
    names.add(OBSERVE);
    names.add(OFF);
    return names;
  }

  /** Refuses a name that is not among the {@link #algorithms}. */
  public void checkAlgorithm() throws OptionException {
    String unused = match("algorithm", typedAlgorithm, algorithms());
  }

  /** The value of {@code storage}, as users write it. */
  public String storageName() {
    return storage.name().toLowerCase(Locale.ROOT);
  }

  /** Returns the choice that an option names. The first choice is the default. */
  private static String choose(Map<String, String> given, String key, List<String> choices)
      throws OptionException {
    String value = given.getOrDefault(key, "");
    return value.isEmpty() ? choices.get(0) : match(key, value, choices);
  }

  /** Like {@link #choose}, but also accepts true, yes, false and no. */
  private static String chooseSwitch(Map<String, String> given, String key, List<String> choices)
      throws OptionException {
    return switch (Choices.normalise(given.getOrDefault(key, ""))) {
      case "true", "yes" -> "on";
      case "false", "no" -> OFF;
      default -> choose(given, key, choices);
    };
  }

  private static String match(String key, String value, List<String> choices)
      throws OptionException {
    return Choices.match(value, choices, "Unknown value '" + value + "' for " + key);
  }
}
