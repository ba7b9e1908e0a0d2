package dev.featherlock.instrumentation.internal.flow;

import static dev.featherlock.instrumentation.internal.support.Assembler.block;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.featherlock.instrumentation.internal.support.Assembler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.Type;

class MonitorFlowTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          returns with a monitor held | aload 0; monitorenter; return
          has not entered             | aload 0; monitorexit; return
          has not entered             | aload 0; monitorenter; aload 0; monitorexit; aload 0; monitorexit; return
          may not be the last one     | aload 0; monitorenter; aload 1; monitorenter; aload 0; monitorexit; aload 1; monitorexit; return
          may not be the last one     | aload 0; monitorenter; aload 1; astore 0; aload 0; monitorexit; return
          may not be the last one     | aload 0; monitorenter; iload 2; ifeq x; aload 1; astore 0; x: aload 0; monitorexit; return
          may not be the last one     | aload 0; monitorenter; x: iload 2; ifeq y; aload 1; astore 0; goto x; y: aload 0; monitorexit; return
          may not be the last one     | ldc A; iload 2; ifeq x; pop; aload 1; x: monitorenter; ldc A; dup; monitorexit; pop; return
          different monitors meet     | iload 2; ifeq x; aload 0; monitorenter; x: return
          different monitors meet     | x: aload 0; monitorenter; goto x
          different monitors meet     | iload 2; ifeq x; aload 0; monitorenter; goto y; x: aload 0; monitorenter; y: aload 0; monitorexit; return
          an exception can leave      | aload 0; monitorenter; work; aload 0; monitorexit; return
          an exception can leave      | aload 0; monitorenter; iload 2; dup; idiv; pop; aload 0; monitorexit; return
          an exception can leave      | aload 0; monitorenter; a: work; b: aload 0; monitorexit; return; c: aload 0; monitorexit; athrow; try a b c java/lang/Exception
          an exception can leave      | aload 0; monitorenter; a: work; b: aload 0; monitorexit; return; c: athrow; try a b c
          not a reference             | iload 2; monitorenter; return
          stack is inconsistent       | iload 2; ifeq x; aload 0; x: return
          not valid                   | pop; return
          not valid                   | nop
          """)
  void saysHowAMethodIsUnstructured(String why, String source) {
    // A literal of the method's own class is the only one that cannot fail to load.
    String code =
        source
            .replace("ldc A", "ldc " + Assembler.OWNER)
            .replace("aload 0; monitorenter; aload 1; monitorenter;", nestedEntries());
    assertThatThrownBy(() -> flow(code))
        .isInstanceOf(UnstructuredException.class)
        .hasMessageContaining(why);
  }

  private static String nestedEntries() {
    return "goto s; h: aload 0; monitorexit; athrow; try i j h;"
        + "s: aload 0; monitorenter; i: aload 1; monitorenter; j:";
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "aload 0; dup; monitorenter; monitorexit; return",
        "x: aload 0; monitorenter; a: work; aload 0; monitorexit; goto x; b: aload 0; monitorexit; athrow; try a b b",
        "aload 0; checkcast A; dup; astore 3; monitorenter; aconst_null; astore 3; aload 0; monitorexit; return",
        "aload 0; iload 2; ifeq x; pop; aload 1; x: dup; astore 3; monitorenter; aload 3; monitorexit; return",
        "x: aload 0; monitorenter; aload 0; monitorexit; aload 1; astore 0; iload 2; ifeq x; return",
        "ldc sample/Sample; monitorenter; iload 2; ifeq x; nop; x: ldc sample/Sample; monitorexit; return",
        "aload 0; monitorenter; a: work; b: aload 0; monitorexit; return;"
            + " c: aload 0; monitorexit; athrow; try a b c java/lang/Throwable"
      })
  void followsALockThroughCopiesCastsAndMerges(String source) throws Exception {
    assertThat(flow(source).regions()).hasSize(1);
  }

  @Test
  void givesTheMonitorsHeldAtEachInstruction() throws Exception {
    MonitorFlow flow = flow(block("a", 0, block("b", 1, "work")) + "return; work; return");
    StringBuilder held = new StringBuilder();
    for (int i = 0; i < flow.code().size(); i++) {
      held.append(
          !flow.isReached(i) ? "-" : flow.heldAt(i) == null ? 0 : flow.heldAt(i).depth() + 1);
    }
    // Two entries, the work, the inner exit and its handler, the outer ones, and dead code.
    assertThat(held).hasToString("0011" + "2" + "221" + "221" + "110" + "110" + "0--");
    assertThat(flow.regions().get(1).outer()).isSameAs(flow.regions().get(0));
    assertThat(flow.regions()).extracting(flow::locksFirstLocal).containsExactly(true, false);
  }

  @ParameterizedTest
  @CsvSource({
    "aload 0; checkcast A, aload 1; checkcast A, A",
    "aload 0; checkcast A, aconst_null, A",
    "aconst_null, aload 0; checkcast A, A",
    "aload 0; checkcast A, aload 1; checkcast B, java/lang/Object",
    "ldc A, ldc B, java/lang/Class"
  })
  void knowsOfALockOnlyWhatHoldsOnEveryPath(String one, String other, String type)
      throws Exception {
    Operand lock = lock("iload 2; ifeq x; " + one + "; goto y; x: " + other + "; y:");
    assertThat(lock.typeName()).isEqualTo(type);
    assertThat(lock.literal()).isNull();
  }

  @Test
  void knowsALiteralThroughALocal() throws Exception {
    assertThat(lock("ldc A; astore 3; aload 3;").literal()).isEqualTo(Type.getObjectType("A"));
  }

  @Test
  void givesUpPastSixtyFourNestedMonitors() throws Exception {
    assertThat(flow(nest(64)).regions()).hasSize(64);
    assertThatThrownBy(() -> flow(nest(65))).hasMessageContaining("more than 64");
  }

  @Test
  void givesUpOnVeryManyLocalsOrHandlers() {
    var wide = Assembler.staticMethod(block("a", 0, "work") + "return");
    wide.maxLocals = 65_535;
    assertThatThrownBy(() -> MonitorFlow.of(Assembler.OWNER, wide))
        .hasMessageContaining("too complex");
    String handlers = "a:" + "nop;".repeat(20_000) + "b: return;" + "try a b b;".repeat(20_000);
    assertThatThrownBy(() -> flow(handlers)).hasMessageContaining("too complex");
  }

  private static String nest(int depth) {
    String body = "work";
    for (int i = 0; i < depth; i++) {
      body = block("n" + i, 0, body);
    }
    return body + "return";
  }

  private static Operand lock(String load) throws UnstructuredException {
    MonitorFlow flow = flow(load + " dup; monitorenter; monitorexit; return");
    return flow.lockOf(flow.regions().get(0));
  }

  private static MonitorFlow flow(String source) throws UnstructuredException {
    return MonitorFlow.of(Assembler.OWNER, Assembler.staticMethod(source));
  }
}
