package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Probes.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Outcome;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** HotSpot runs a method whose monitors it cannot pair, but only in the interpreter. */
@SuppressWarnings("RedundantControlFlow") // The statement is there to leave a block.
class CompilationIT {
  private static final String PACKAGE = CompilationIT.class.getPackageName();

  static Stream<Arguments> compilers() {
    return Stream.of(
        Arguments.of(Jdk.oldest(), "-XX:TieredStopAtLevel=1", "metrics.port=0"),
        Arguments.of(Jdk.oldest(), "-XX:-TieredCompilation", "storage=auto"),
        Arguments.of(Jdk.newest(), "-XX:TieredStopAtLevel=1", "storage=auto"),
        Arguments.of(Jdk.newest(), "-XX:-TieredCompilation", "algorithm=observe"));
  }

  @ParameterizedTest(name = "{0} {1} {2}")
  @MethodSource("compilers")
  void noRewrittenMethodIsRefused(Jdk jdk, String compiler, String options) throws Exception {
    Outcome outcome =
        Jvm.on(jdk)
            .withAgent(options)
            .flags(compiler, "-Xcomp", "-XX:+PrintCompilation", "-Xlog:monitormismatch")
            .flags(
                "-XX:CompileCommand=quiet",
                "-XX:CompileCommand=compileonly," + PACKAGE + ".CompilationIT$Shapes::*")
            .flags(
                "-XX:CompileCommand=compileonly,java.io.Writer::*",
                "-XX:CompileCommand=compileonly,dev.featherlock.runtime.internal.monitor.*::*")
            .run(Shapes.class)
            .succeeded();
    assertThat(outcome.out())
        .doesNotContain("Monitor mismatch", "COMPILE SKIPPED", "not compilable")
        .contains(
            "Shapes::method",
            "Shapes::staticMethod",
            "Shapes::jumps",
            "Shapes::handlers",
            "Shapes::catchesThrowable",
            "Shapes::constant",
            "Shapes::nest",
            "Shapes::waits",
            "java.io.Writer::write");
  }

  /** The shapes that javac gives to locking. */
  static final class Shapes {
    private final Object guard = new Object();
    private long sum;

    public static void main(String[] args) throws Throwable {
      Shapes shapes = new Shapes();
      Guard jdk = new SharedWithJdkCases.JdkGuard(new Object());
      for (int i = 0; i < 2_000; i++) {
        shapes.method(staticMethod(i));
        shapes.jumps(i);
        shapes.handlers(i);
        shapes.catchesThrowable(shapes.constant().length());
        shapes.nest(jdk, shapes.guard, "literal");
        jdk.pass();
      }
      shapes.waits();
    }

    synchronized double method(long amount) {
      return amount < 0 ? 0 : (sum += amount);
    }

    static synchronized long staticMethod(int value) {
      return value;
    }

    int jumps(int limit) {
      for (int i = 0; ; i++) {
        synchronized (guard) {
          if (i == limit) {
            return i;
          } else if (i % 2 == 0) {
            continue;
          } else if (i > 4) {
            break;
          }
        }
      }
      return -1;
    }

    synchronized void handlers(int value) {
      try {
        synchronized (guard) {
          try {
            sum += 10 / (value % 2);
          } finally {
            sum++;
          }
        }
      } catch (ArithmeticException zero) {
        synchronized (Shapes.class) {
          sum--;
        }
      }
    }

    void catchesThrowable(int value) {
      synchronized (guard) {
        try {
          sum += 10 / value;
        } catch (Throwable any) {
          sum--;
        }
      }
    }

    /** Nothing here can throw, but HotSpot thinks that loading a constant might. */
    synchronized String constant() {
      return "constant";
    }

    synchronized void nest(Object first, Object second, String third) {
      synchronized (first) {
        synchronized (second) {
          synchronized (third) {
            synchronized (Shapes.class) {
              sum++;
            }
          }
        }
      }
    }

    void waits() throws InterruptedException {
      synchronized (this) {
        while (sum < 0) {
          wait();
        }
        notifyAll();
      }
    }
  }
}
