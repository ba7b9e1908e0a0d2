package dev.featherlock.agent.internal.explain;

import dev.featherlock.agent.internal.options.Options;
import dev.featherlock.agent.internal.options.Printable;
import dev.featherlock.instrumentation.internal.weave.DryRun;
import dev.featherlock.instrumentation.internal.weave.DryRun.Lock;
import dev.featherlock.instrumentation.internal.weave.DryRun.Outcome;
import dev.featherlock.instrumentation.internal.weave.WeaveListener;
import dev.featherlock.instrumentation.internal.weave.WeaveOptions;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Puts an application's class files through the agent's weaver, and tells what came of them. */
public final class Explanation {
  private final DryRun run;
  private final Progress progress;
  private final List<String> fallbacks = new ArrayList<>();
  private final List<String> failures = new ArrayList<>();
  private final List<String> unreadable = new ArrayList<>();
  private int woven;
  private int rewritten;

  private Explanation(Options options, Progress progress) {
    this.progress = progress;
    boolean observing = List.of(Options.OBSERVE, Options.OFF).contains(options.algorithm());
    run =
        new DryRun(
            new WeaveOptions(options.scope(), options.storage(), observing, options.measuring()),
            new Listener());
  }

  /** Prints the explanation, and on the other stream the progress of a long run. */
  public static void print(List<Path> inputs, Options options, PrintStream out, PrintStream err)
      throws BadInputException {
    Explanation explanation = new Explanation(options, new Progress(err, System::nanoTime));
    ClassFinder finder = new ClassFinder(Limits.DEFAULT, explanation::add);
    for (Path input : inputs) {
      finder.search(input);
    }
    if (explanation.run.size() == 0) {
      throw explanation.unreadable.isEmpty()
          ? new BadInputException("there are no application classes in", inputs.toString())
          : new BadInputException("no class file can be read:", explanation.unreadable.get(0));
    }
    explanation.print(explanation.run.finish(), out);
    List<String> names = new ArrayList<>(explanation.run.names());
    names.add(Object.class.getName());
    section(out, "Patterns without effect", options.scope().unmatched(names));
  }

  private void add(String where, byte[] classFile) {
    try {
      run.add(classFile);
    } catch (RuntimeException | StackOverflowError e) {
      unreadable.add(where + ": " + Objects.requireNonNullElse(e.getMessage(), "it is damaged"));
    }
    progress.step(() -> String.format(Locale.ROOT, "Read %,d classes, now %s", run.size(), where));
  }

  private void print(List<Lock> locks, PrintStream out) {
    out.printf(
        Locale.ROOT,
        "Classes: %,d, of which Java %d would rewrite %,d.%n",
        run.size(),
        Runtime.version().feature(),
        rewritten);
    if (locks.isEmpty()) {
      out.println("No synchronized method or block was found.");
    }
    section(out, "Taken over", lines(locks, Outcome.TAKEN_OVER));
    section(out, "Keep the JVM's monitor", lines(locks, Outcome.JVM));
    section(out, "Decided at run time", lines(locks, Outcome.UNDECIDED));
    section(out, "Methods that fall back to the JVM's monitors", fallbacks);
    section(out, "Classes that can't be rewritten", failures);
    section(out, "Class files that can't be read", unreadable);
  }

  private static List<String> lines(List<Lock> locks, Outcome outcome) {
    return locks.stream().filter(lock -> lock.outcome() == outcome).map(Explanation::line).toList();
  }

  private static String line(Lock lock) {
    String sites = lock.sites() + (lock.sites() == 1 ? " site" : " sites");
    return lock.name() + " (" + sites + "): " + lock.reason();
  }

  private static void section(PrintStream out, String title, List<String> lines) {
    if (!lines.isEmpty()) {
      out.printf(Locale.ROOT, "%n%s: %,d%n", title, lines.size());
      lines.forEach(line -> out.println("  " + Printable.of(line)));
    }
  }

  private final class Listener implements WeaveListener {
    @Override
    public void rewritten(String className) {
      rewritten++;
      advance();
    }

    @Override
    public void leftAlone(String className) {
      advance();
    }

    @Override
    public void fellBack(String className, String method, String why) {
      fallbacks.add(className + "." + method + ": " + why);
    }

    @Override
    public void failed(String className, Throwable cause, boolean unguarded) {
      String consequence = unguarded ? "; once it loads, all locks go back to the JVM" : "";
      failures.add(className + ": " + cause.getMessage() + consequence);
      advance();
    }

    private void advance() {
      woven++;
      progress.step(
          () -> String.format(Locale.ROOT, "Analysed %,d of %,d classes", woven, run.size()));
    }
  }
}
