package dev.featherlock.instrumentation.internal.weave;

import dev.featherlock.instrumentation.internal.classfile.CodeLocation;
import dev.featherlock.runtime.internal.vm.StackRoom;
import java.util.List;
import org.objectweb.asm.Type;

/**
 * Runs the static initialisers that weaving depends on, at a moment when they can succeed.
 *
 * <p>Weaving runs on the application's threads, whose heap or stack may be nearly full. A class
 * that fails to load or link is tried again, but one whose initialiser fails is unusable for good.
 * So the few that every launch needs are initialised before {@code main}. Those of the rewriter,
 * which a launch with a cache may never need, are initialised together before its first use: they
 * are linked first, and run only once room for them has been found.
 */
public final class Initialisers {
  private static final String OURS = "dev.featherlock.instrumentation.internal.";

  /** The build renames this along with the library. */
  private static final String ASM = "org.objectweb.asm.";

  static final List<String> OF_PLANNING =
      List.of(
          OURS + "classfile.ConstantPool",
          OURS + "classfile.CodeScanner",
          OURS + "classfile.MethodOutline",
          OURS + "eligibility.Trait",
          OURS + "rewrite.Locked",
          OURS + "rewrite.Rewritten",
          OURS + "rewrite.RewriteContext$Conversion",
          OURS + "rewrite.RewriteContext$Treatment",
          OURS + "weave.AllocationControl$Restriction",
          OURS + "weave.DefinitionKind");

  /** Each comes after those that its initialiser uses. */
  static final List<String> OF_REWRITER =
      List.of(
          ASM + "Opcodes",
          ASM + "Type",
          ASM + "Label",
          ASM + "MethodWriter",
          ASM + "tree.analysis.BasicValue",
          ASM + "tree.analysis.BasicInterpreter",
          OURS + "flow.OperandInterpreter",
          OURS + "rewrite.MethodRewriter$Effort",
          OURS + "rewrite.RuntimeCalls",
          OURS + "rewrite.SourceMap",
          OURS + "rewrite.JdkPatcher$1");

  /** An initialiser may call the agent's loader, and that the transformer. */
  private static final int PROBES = 2;

  private static volatile boolean rewriterIsReady;

  private Initialisers() {}

  /** Called before {@code main}. */
  public static void runForPlanning() {
    // ASM makes its strings in this way, which has a class of its own in the JDK.
    String unused = String.valueOf(new char[] {'a'}, 0, 1);
    for (String name : OF_PLANNING) {
      load(name, true);
    }
  }

  /**
   * Called before {@code main}, on any thread. Most of these classes have no initialiser, and are
   * loaded early only to save time.
   */
  public static void runForApplication() {
    run(
        List.of(
            Type.class,
            ApplicationPlan.class,
            ClassRecord.class,
            CodeLocation.class,
            Draft.class,
            Drafts.class,
            Exclusions.class,
            Prediction.class,
            HeapRoom.class));
  }

  /** Initialises classes of the agent's. */
  public static void run(List<Class<?>> classes) {
    for (Class<?> type : classes) {
      load(type.getName(), true);
    }
  }

  /** Called before each use of the rewriter. If heap or stack is short, it throws without harm. */
  public static void runForRewriter() {
    if (rewriterIsReady) {
      return;
    }
    for (String name : OF_REWRITER) {
      // Reflection links a class, which verifies it, and does not initialise it.
      Object unused = load(name, false).getConstructors();
    }
    StackRoom.require(PROBES);
    HeapRoom.require();
    for (String name : OF_REWRITER) {
      load(name, true);
    }
    rewriterIsReady = true;
  }

  private static Class<?> load(String name, boolean initialise) {
    try {
      return Class.forName(name, initialise, Initialisers.class.getClassLoader());
    } catch (ClassNotFoundException missing) {
      throw new IllegalStateException(missing);
    }
  }
}
