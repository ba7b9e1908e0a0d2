package dev.featherlock.benchmarks.workloads;

import org.python.core.PyCode;
import org.python.util.PythonInterpreter;

/** A prime sieve in Jython, whose lists and frames lock themselves on every access. */
final class Jython implements Workload {
  private static final String SIEVE =
      """
      def sieve(limit):
          is_prime = [True] * limit
          primes = []
          for candidate in xrange(2, limit):
              if is_prime[candidate]:
                  primes.append(candidate)
                  for multiple in xrange(candidate + candidate, limit, candidate):
                      is_prime[multiple] = False
          return sum(primes) + len(primes)
      """;

  private final PythonInterpreter interpreter;
  private final PyCode expression;

  Jython() {
    System.setProperty("python.cachedir.skip", "true");
    System.setProperty("python.import.site", "false");
    interpreter = new PythonInterpreter();
    interpreter.exec(SIEVE);
    expression = interpreter.compile("sieve(30000)");
  }

  @Override
  public long round() {
    return interpreter.eval(expression).asLong();
  }
}
