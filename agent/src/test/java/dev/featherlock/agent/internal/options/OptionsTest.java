package dev.featherlock.agent.internal.options;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.featherlock.instrumentation.internal.eligibility.Scope;
import dev.featherlock.instrumentation.internal.eligibility.Storage;
import dev.featherlock.runtime.internal.algorithm.Algorithms;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
  private static final Options DEFAULTS =
      new Options(
          "adaptive",
          Storage.AUTO,
          Scope.ALL,
          null,
          "127.0.0.1",
          null,
          false,
          false,
          CachePlace.OFF,
          Log.Level.INFO,
          List.of());

  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"", " ", ",", "algorithm=,metrics.port= ,report=,include=,metrics.host="})
  void nothingGivesTheDefaults(String arguments) throws Exception {
    assertThat(parse(arguments)).isEqualTo(DEFAULTS);
  }

  @Test
  void argumentsBeatPropertiesWhichBeatTheEnvironment() throws Exception {
    Options options =
        parse(
            "algorithm=thin",
            Map.of("featherlock.algorithm", "bacon", "featherlock.storage", "table"),
            Map.of(
                "FEATHERLOCK_ALGORITHM",
                "tasuki",
                "FEATHERLOCK_STORAGE",
                "fields",
                "FEATHERLOCK_METRICS_PORT",
                "9404"));

    assertThat(options.algorithm()).isEqualTo("thin");
    assertThat(options.storage()).isEqualTo(Storage.TABLE);
    assertThat(options.metricsPort()).isEqualTo(9404);
  }

  @Test
  void anEmptyValueRestoresTheDefault() throws Exception {
    assertThat(parse("metrics.port=", Map.of(), Map.of("FEATHERLOCK_METRICS_PORT", "9404")))
        .isEqualTo(DEFAULTS);
  }

  @Test
  void aListReplacesThatOfAnotherSourceAndJoinsThatOfItsOwn() throws Exception {
    Options options =
        parse("include=a.*,include=b.*,c.*", Map.of("featherlock.include", "d.*"), Map.of());

    assertThat(options.scope().include()).containsExactly("a.*", "b.*", "c.*");
    assertThat(options.warnings()).singleElement().asString().contains("include is given twice");
  }

  @Test
  void ofTwoValuesTheLastCountsWithAWarning() throws Exception {
    Options options = parse("algorithm=thin,ALGORITHM=bacon");

    assertThat(options.algorithm()).isEqualTo("bacon");
    assertThat(options.warnings()).singleElement().asString().contains("twice", "'thin' does not");
  }

  @ParameterizedTest
  @CsvSource({
    "FEATHERLOCK_HOME, /opt,",
    "FEATHERLOCK_PORT, tcp://192.0.2.1:80,",
    "FEATHERLOCK_METRICS_SERVICE_HOST, 192.0.2.1,",
    "FEATHERLOCK_METRIC_PORT, 1, Did you mean 'metrics.port'?",
    "FEATHERLOCK_METRICS_PORT, tcp://192.0.2.1:80, Kubernetes",
    "FEATHERLOCK_LOG, /var/log/app, takes a level"
  })
  void aVariableOfSomebodyElsesIsIgnored(String name, String value, String warning)
      throws Exception {
    Options options = parse(null, Map.of(), Map.of(name, value));

    assertThat(options).usingRecursiveComparison().ignoringFields("warnings").isEqualTo(DEFAULTS);
    assertThat(options.warnings())
        .hasSize(warning == null ? 0 : 1)
        .allSatisfy(text -> assertThat(text).contains(name, warning));
  }

  @ParameterizedTest
  @CsvSource({"80, 192.0.2.1", ":80, 192.0.2.1", "0.0.0.0:80, 0.0.0.0", "[::1]:80, [::1]"})
  void aPortMayHaveItsHost(String value, String host) throws Exception {
    Options options = parse("metrics.host=192.0.2.1,metrics.port=" + value);

    assertThat(options.metricsHost()).isEqualTo(host);
    assertThat(options.metricsPort()).isEqualTo(80);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "exclude='a.*,b',log=\"warn\"",
        "'exclude=a.*,b,log=warn'",
        "exclude='a.*','b',log=warn",
        "--exclude=a\\.*;b, -Dfeatherlock.log=warn,metrics=off"
      })
  void quotesAndPrefixesAreDropped(String arguments) throws Exception {
    assertThat(parse(arguments)).isEqualTo(parse("exclude=a.*,b,log=warn"));
  }

  @Test
  void offIsNeverRefused() throws Exception {
    Options options =
        parse("storage=?,algorithm=off,log=off", Map.of("featherlock.x", ""), Map.of());

    assertThat(options.algorithm()).isEqualTo(Options.OFF);
    assertThat(options.log()).isEqualTo(Log.Level.OFF);
  }

  @Test
  void aReportsPlaceholdersAreFilledInButNotThoseOfItsFolder() throws Exception {
    Options options = parse("report='~/%p,%t%%p%20.txt'", Map.of("user.home", "/%p"), Map.of());

    assertThat(options.report().resolve(7, 60))
        .isEqualTo(Path.of("/%p/7,1970-01-01_00-01-00%p%20.txt").toAbsolutePath());
  }

  @Test
  void otherPropertiesAndVariablesAreIgnored() throws Exception {
    assertThat(parse(null, Map.of("log", "x", "featherlocks.log", "x"), Map.of("FEATHERLOCK", "x")))
        .isEqualTo(DEFAULTS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"to-lock", "TO_LOCK", " To-Lock\t", "to.lock"})
  void valuesIgnoreCaseBlanksAndSeparators(String typed) throws Exception {
    assertThat(parse("algorithm=" + typed).algorithm()).isEqualTo("to-lock");
  }

  @ParameterizedTest
  @ValueSource(strings = {"metrics.port", "METRICS_PORT", " metrics-port "})
  void keysDoToo(String typed) throws Exception {
    assertThat(parse(typed + "= 80 ").metricsPort()).isEqualTo(80);
  }

  @Test
  void letterCaseIsNotTheLocales() throws Exception {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr"));
    try {
      Options options = parse("ALGORITHM=THIN,STORAGE=FIELDS");
      assertThat(options.algorithm()).isEqualTo("thin");
      assertThat(options.storageName()).isEqualTo("fields");
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void everyRegisteredAlgorithmCanBeChosen() throws Exception {
    assertThat(Algorithms.names()).first().isEqualTo(DEFAULTS.algorithm());
    for (String name : Algorithms.names()) {
      assertThat(parse("algorithm=" + name).algorithm()).isEqualTo(name);
    }
  }

  @Test
  void everyStorageAndLevelCanBeChosen() throws Exception {
    for (Storage storage : Storage.values()) {
      assertThat(parse("storage=" + storage).storage()).isEqualTo(storage);
    }
    for (Log.Level level : Log.Level.values()) {
      assertThat(parse("log=" + level).log()).isEqualTo(level);
    }
  }

  @Test
  void aListOfPatternsRunsUpToTheNextOption() throws Exception {
    Options options = parse("include=a.*, B$C;;d/e/?,exclude=*Test,f.package-info,log=off");

    assertThat(options.scope())
        .isEqualTo(new Scope(List.of("a.*", "B$C", "d.e.?"), List.of("*Test", "f.package-info")));
    assertThat(options.log()).isEqualTo(Log.Level.OFF);
  }

  @ParameterizedTest
  @CsvSource({
    "metrics=on, true",
    "metrics.port=0, true",
    "metrics.port=65535, true",
    "report=locks.txt, true",
    "algorithm=OBSERVE, true",
    "metrics=auto, false",
    "metrics.host=localhost, false",
    "algorithm=thin, false"
  })
  void countsOnlyIfTheCountsAreWanted(String arguments, boolean measuring) throws Exception {
    assertThat(parse(arguments).measuring()).isEqualTo(measuring);
  }

  @Test
  void theRecorderIsUsedOnlyIfAskedForAndWhileMeasuring() throws Exception {
    assertThat(parse("metrics=on").jfr()).isFalse();
    assertThat(parse("metrics=on,jfr=ON").jfr()).isTrue();
    assertThat(parse("metrics=on,jfr=true").warnings()).isEmpty();
    assertThat(parse("jfr=on").measuring()).isFalse();
    assertThat(parse("jfr=on").warnings()).singleElement().asString().contains("no effect");
  }

  @Test
  void aReportsPathKeepsItsSpelling() throws Exception {
    assertThat(parse("report=My Locks/a=b.HTML").report().resolve())
        .isEqualTo(Path.of("My Locks/a=b.HTML").toAbsolutePath());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          algoritm=thin      | Unknown option 'algoritm' in the agent's arguments. Did you mean 'algorithm'? Valid choices: algorithm, storage, include,
          log=off,reprot     | Unknown option 'reprot' in the agent's arguments. Did you mean 'report'?
          =thin              | Unknown option '' in the agent's arguments.
          Report             | The option 'report' needs a value, as in report=VALUE.
          algorithm=Tasuky   | Unknown value 'Tasuky' for algorithm. Did you mean 'tasuki'? Valid choices: adaptive, reservation,
          algorithm=obsreve  | Unknown value 'obsreve' for algorithm. Did you mean 'observe'?
          storage=field      | Unknown value 'field' for storage. Did you mean 'fields'? Valid choices: auto, fields, table.
          metrics=always     | Unknown value 'always' for metrics. Valid choices: auto, on, off.
          metrics=no,report=a.txt | metrics=off leaves nothing for metrics.port, report
          port=9404          | Unknown option 'port' in the agent's arguments. Did you mean 'metrics.port'?
          enabled=false      | Unknown option 'enabled' in the agent's arguments. To turn the agent off, write algorithm=off.
          colour=green       | Unknown option 'colour' in the agent's arguments. Valid choices:
          log=off;storage=auto | Unknown value 'off;storage=auto' for log. Separate options with commas.
          metrics.port=::1:80 | Bad value '::1:80' for metrics.port.
          log=warning        | Unknown value 'warning' for log. Did you mean 'warn'? Valid choices: info, off, warn, debug.
          metrics.port=http  | Bad value 'http' for metrics.port. Give a number from 1 to 65535, or 0 for any free port.
          metrics.port=-1    | Bad value '-1' for metrics.port.
          metrics.port=65536 | Bad value '65536' for metrics.port.
          metrics.port=4294967376 | Bad value '4294967376' for metrics.port.
          report=locks.htm   | Unknown file type in 'locks.htm' for report. Did you mean '.html'? Valid choices: .html, .json, .txt.
          report=json        | Unknown file type in 'json' for report. Did you mean '.json'?
          report=a.txt/locks | Unknown file type in 'a.txt/locks' for report.
          include=a.*:b.*    | Bad pattern 'a.*:b.*' for include: ':' is in no class name. Write patterns such as com.acme.*, separated by ',' or ';'.
          exclude=a.*,b.* c  | Bad pattern 'b.* c' for exclude: ' ' is in no class name.
          """)
  void aMistakeIsNamed(String arguments, String message) {
    assertThatThrownBy(() -> parse(arguments))
        .isInstanceOf(OptionException.class)
        .hasMessageStartingWith(message);
  }

  @Test
  void anImpossiblePathIsNamed() {
    assertThatThrownBy(() -> parse("report=a\0b.txt"))
        .hasMessageStartingWith("Bad value 'a\0b.txt' for report: ");
  }

  @Test
  void anUnknownKeyIsTracedToItsSource() {
    assertThatThrownBy(() -> parse(null, Map.of("featherlock.lgo", "off"), Map.of()))
        .hasMessageStartingWith("Unknown option 'lgo' in -Dfeatherlock.lgo. Did you mean 'log'?");
  }

  @Test
  void aHugeValueIsRefusedLikeAnyOther() {
    assertThatThrownBy(() -> parse("storage=" + "x".repeat(1_000_000)))
        .hasMessageEndingWith("Valid choices: auto, fields, table.");
  }

  static Options parse(String arguments) throws OptionException {
    return parse(arguments, Map.of(), Map.of());
  }

  private static Options parse(
      String arguments, Map<String, String> system, Map<String, String> environment)
      throws OptionException {
    Properties properties = new Properties();
    properties.putAll(system);
    Options options = Options.parse(arguments, properties, environment);
    options.checkAlgorithm();
    return options;
  }
}
