package dev.featherlock.it.rewriter;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import org.objectweb.asm.Opcodes;

/**
 * A generated method. Its locks are numbered as {@link ProgramWriter} passes them, and a bit is one
 * of its input's.
 *
 * @param structured whether it is free of {@link Enter} and {@link Exit}
 */
record Program(
    int version, boolean isStatic, boolean isSynchronized, boolean structured, List<Step> body) {
  static final int BITS = 4;

  sealed interface Step {}

  /** How a compiler releases a block's monitor. */
  enum Shape {
    /** With a handler that covers itself. */
    JAVAC,
    /** With the exception left on the stack. */
    ECJ,
    /** With a subroutine, as javac did in Java 1.1. */
    JSR
  }

  record Block(int lock, Shape shape, List<Step> body) implements Step {}

  record Try(boolean catchesAll, List<Step> body, List<Step> handler) implements Step {}

  record Loop(List<Step> body) implements Step {}

  record If(int bit, List<Step> body) implements Step {}

  enum Way {
    THROW,
    RETURN,
    BREAK,
    CONTINUE
  }

  record Leave(int bit, Way way) implements Step {}

  /** Records which locks the thread holds. */
  record Probe() implements Step {}

  record Notify(int lock) implements Step {}

  record Enter(int lock) implements Step {}

  record Exit(int lock) implements Step {}

  static Arbitrary<Program> any() {
    Arbitrary<Integer> versions =
        Arbitraries.of(
            Opcodes.V1_1, Opcodes.V1_4, Opcodes.V1_5, Opcodes.V1_6, Opcodes.V1_8, Opcodes.V17);
    Arbitrary<Boolean> coin = Arbitraries.of(true, false);
    return Arbitraries.of(true, true, true, false)
        .flatMap(
            structured ->
                Combinators.combine(versions, coin, coin, steps(4, structured))
                    .as(
                        (version, isStatic, isSynchronized, body) ->
                            new Program(version, isStatic, isSynchronized, structured, body)));
  }

  private static Arbitrary<List<Step>> steps(int depth, boolean structured) {
    Arbitrary<Integer> lock = Arbitraries.of(0, 1, 2, 3, 4, 5);
    Arbitrary<Integer> bit = Arbitraries.of(0, 1, 2, 3);
    Arbitrary<Step> probe = Arbitraries.just(new Probe());
    Arbitrary<Step> raw = Arbitraries.oneOf(lock.map(Enter::new), lock.map(Exit::new));
    Arbitrary<Step> step =
        Arbitraries.oneOf(
            probe,
            structured ? probe : raw,
            Arbitraries.oneOf(probe, probe, lock.map(Notify::new)),
            Combinators.combine(bit, Arbitraries.of(Way.class)).as(Leave::new));
    if (depth > 0) {
      Arbitrary<List<Step>> inner = steps(depth - 1, structured);
      Arbitrary<Step> block =
          Combinators.combine(lock, Arbitraries.of(Shape.class), inner).as(Block::new);
      step =
          Arbitraries.oneOf(
              step,
              step,
              block,
              block,
              block,
              Combinators.combine(Arbitraries.of(true, false), inner, inner).as(Try::new),
              Arbitraries.oneOf(inner.map(Loop::new), Combinators.combine(bit, inner).as(If::new)));
    }
    return step.list().ofMinSize(1).ofMaxSize(3).withoutEdgeCases();
  }
}
