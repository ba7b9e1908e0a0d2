package dev.featherlock.agent.internal.cli;

import dev.featherlock.agent.internal.explain.BadInputException;
import dev.featherlock.agent.internal.explain.Explanation;
import dev.featherlock.agent.internal.options.Choices;
import dev.featherlock.agent.internal.options.Log;
import dev.featherlock.agent.internal.options.OptionException;
import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Printable;
import dev.featherlock.agent.internal.options.Version;
import dev.featherlock.runtime.internal.algorithm.Algorithms;
import java.io.File;
import java.io.PrintStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs one command. Whatever the user got wrong is one line and a non-zero exit code. */
public final class CommandLine {
  private static final List<String> COMMANDS =
      List.of("attach", "detach", "explain", "--help", "--version");
  private static final String ATTACH_MODULE = "jdk.attach";

  @SuppressWarnings("InlineFormatString") // A page of text reads better apart from the code.
  private static final String HELP =
      """
      Featherlock makes synchronized cheaper, and shows what every lock does.

      As an agent:
        java -javaagent:featherlock-agent.jar[=OPTION,...] -jar app.jar

      Commands, after java -jar featherlock-agent.jar:
        explain JAR-OR-FOLDER... [OPTION...]  Tell which locks would be taken over, and why not
        attach                                List the JVMs that can be attached to
        attach PID [OPTION...]                Measure a running JVM, and print its report's URL
        detach PID                            Undo that
        --help, --version

      Options, also as -Dfeatherlock.KEY=VALUE or FEATHERLOCK_KEY in the environment:
        algorithm=NAME      %s;
                            observe only measures; off does nothing
        storage=NAME        auto (default); fields never uses the side table; table adds no field
        include=PATTERNS    Take over only these classes' instances, as in com.acme.*;org.acme.*
        exclude=PATTERNS    Leave these classes' instances to the JVM
        metrics.port=PORT   Serve the live report at / and Prometheus's /metrics; 0 picks a port
        metrics.host=HOST   The address to bind (default 127.0.0.1)
        metrics=on          Count without a port, for an application's own Micrometer registry
        report=FILE         Write a report at exit: .html, .json or .txt
        jfr=on              Time the JDK's synchronized methods with the flight recorder, not by
                            sampling. A full disk or too many open files can then end the JVM
        cache=FOLDER        Where rewritten classes are kept between launches, or off
        log=LEVEL           off, warn, info (default) or debug, to standard error
      """;

  private CommandLine() {}

  /** Returns the exit code. */
  public static int run(String[] words, File agentJar, PrintStream out, PrintStream err) {
    try {
      dispatch(List.of(words), agentJar, out, err);
      return 0;
    } catch (CommandException e) {
      return fail(err, e.getMessage(), e.exitCode);
    } catch (OptionException e) {
      return fail(err, e.getMessage(), CommandException.MISUSED);
    } catch (BadInputException | InvalidPathException e) {
      return fail(err, e.getMessage(), CommandException.FAILED);
    } catch (OutOfMemoryError e) {
      return fail(err, "out of memory; give java a larger -Xmx", CommandException.FAILED);
    }
  }

  private static void dispatch(List<String> words, File agentJar, PrintStream out, PrintStream err)
      throws CommandException, OptionException, BadInputException {
    if (words.isEmpty()
        || words.get(0).equals("help")
        || words.contains("--help")
        || words.contains("-h")) {
      out.print(help());
      return;
    }
    String typed = words.get(0);
    Arguments arguments = Arguments.of(words.subList(1, words.size()));
    switch (Choices.match(typed, COMMANDS, "Unknown command '" + typed + "'")) {
      case "explain" -> explain(arguments, out, err);
      case "attach" -> attacher(agentJar, out).attach(arguments);
      case "detach" -> attacher(agentJar, out).detach(arguments);
      case "--version" -> out.println("Featherlock " + Version.VALUE);
      default -> out.print(help());
    }
  }

  private static String help() {
    return HELP.formatted(String.join(", ", Algorithms.names()).replaceFirst(",", " (default),"));
  }

  private static void explain(Arguments arguments, PrintStream out, PrintStream err)
      throws CommandException, OptionException, BadInputException {
    Options options = Options.parse(arguments.options());
    options.checkAlgorithm();
    options.warnings().forEach(new Log(options.log())::warn);
    if (arguments.operands().isEmpty()) {
      throw new CommandException(
          "explain needs a jar, a WAR or a folder of classes", CommandException.MISUSED);
    }
    Explanation.print(arguments.operands().stream().map(Path::of).toList(), options, out, err);
  }

  private static Attacher attacher(File agentJar, PrintStream out) throws CommandException {
    if (ModuleLayer.boot().findModule(ATTACH_MODULE).isEmpty()) {
      throw new CommandException(
          "this java lacks the module "
              + ATTACH_MODULE
              + "; run the command with a full JDK's. The JVM to be measured does not need it");
    }
    return new Attacher(agentJar, out);
  }

  private static int fail(PrintStream err, @Nullable String message, int exitCode) {
    err.println("featherlock: " + Printable.of(String.valueOf(message)));
    return exitCode;
  }
}
