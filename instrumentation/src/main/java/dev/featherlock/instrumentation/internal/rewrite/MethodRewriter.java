package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.MONITORENTER;

import dev.featherlock.instrumentation.internal.classfile.ClassOutline;
import dev.featherlock.instrumentation.internal.classfile.MethodOutline;
import dev.featherlock.instrumentation.internal.flow.MonitorFlow;
import dev.featherlock.instrumentation.internal.flow.Region;
import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext.Conversion;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext.Treatment;
import dev.featherlock.runtime.internal.storage.Sites;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/** Rewrites the methods of one class, each with the {@link Effort} that it is given. */
final class MethodRewriter {
  /** From the fastest result to the smallest; each is correct for any valid method. */
  enum Effort {
    /** Analyse, and restructure application code. */
    FULL,
    /** Make every block keep the JVM's monitor and enforce the mode guard. */
    GUARDS,
    /** Like {@link #GUARDS}, but in only four bytes for each block. */
    SHORT_GUARDS
  }

  /** A class file has two bytes for most counts, and ASM silently truncates a larger count. */
  static final int MAX_COUNT = 0xffff;

  private final ClassOutline owner;
  private final RewriteContext context;
  private final CallRedirector calls;

  MethodRewriter(ClassOutline owner, RewriteContext context) {
    this.owner = owner;
    this.context = context;
    calls = new CallRedirector(owner, context);
  }

  /**
   * Returns the rewritten method, or null if it needs no change.
   *
   * @throws UnstructuredException if this effort does not suit the method, whose tree is then
   *     unusable
   */
  @Nullable MethodNode rewrite(MethodNode original, MethodOutline outline, Effort effort)
      throws UnstructuredException {
    Conversion conversion = context.conversion(outline);
    boolean convert =
        conversion == Conversion.MUST || (conversion == Conversion.TRY && effort == Effort.FULL);
    boolean withFrames = OldBytecode.hasFrames(owner.majorVersion(), original);
    MethodNode method = effort == Effort.FULL ? OldBytecode.withoutSubroutines(original) : original;
    boolean wrapped = convert && !SynchronizedMethods.hasMonitorInstruction(method);
    if (convert) {
      SynchronizedMethods.toBlock(owner.name(), method, withFrames);
    }
    boolean report = conversion == Conversion.REPORT && effort == Effort.FULL;
    if (report) {
      int site =
          context.newSite(
              method.name, SynchronizedMethods.firstLine(method), Locked.ANYTHING, Sites.ANY);
      SynchronizedMethods.addReports(owner.name(), method, withFrames, site);
    }
    boolean analyse =
        effort == Effort.FULL
            && (convert || outline.uses(MethodOutline.BLOCK | MethodOutline.MONITOR_CALL));
    MonitorFlow flow = analyse ? analyse(method, wrapped) : null;
    List<AbstractInsnNode> redirected = calls.find(method, flow);
    boolean restructure = flow != null && !context.isJdk() && (convert || hasTouchedSite(flow));
    boolean guarded = !restructure && insertGuards(method, flow, effort);
    for (AbstractInsnNode node : redirected) {
      calls.redirect(method.instructions, node);
    }
    method.maxStack += CallRedirector.EXTRA_STACK;
    if (restructure && flow != null) {
      MonitorFlow current = redirected.isEmpty() ? flow : analyse(method, wrapped);
      new Restructurer(owner.name(), current, context, withFrames, convert)
          .apply(outline.codeSize());
    }
    method.maxStack = Math.min(method.maxStack, MAX_COUNT);
    OldBytecode.lowerClassLiterals(owner.majorVersion(), method.instructions);
    return restructure || report || guarded || !redirected.isEmpty() ? method : null;
  }

  private MonitorFlow analyse(MethodNode method, boolean wrapped) throws UnstructuredException {
    return wrapped
        ? MonitorFlow.ofWrapped(owner.name(), method)
        : MonitorFlow.of(owner.name(), method);
  }

  private boolean hasTouchedSite(MonitorFlow flow) {
    for (Region region : flow.regions()) {
      if (context.treatment(Locked.of(flow.lockOf(region))) != Treatment.UNTOUCHED) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether any block needed a mode guard, or is timed. */
  private boolean insertGuards(MethodNode method, @Nullable MonitorFlow flow, Effort effort) {
    boolean timed = context.isJdk() && context.isMeasuring();
    boolean inserted = false;
    int line = 0;
    int index = 0;
    for (AbstractInsnNode node : method.instructions.toArray()) {
      if (node instanceof LineNumberNode number) {
        line = number.line;
      } else if (node.getOpcode() == MONITORENTER) {
        Locked lock = Locked.of(flow == null ? null : flow.operandAt(index, 0));
        if (effort == Effort.SHORT_GUARDS) {
          GuardInserter.insertShort(method, node);
          inserted = true;
        } else if (flow == null || flow.isReached(index)) {
          boolean guards = context.treatment(lock) != Treatment.UNTOUCHED;
          if (guards || timed) {
            int site = context.newSite(method.name, line, lock, Sites.ANY);
            if (guards) {
              GuardInserter.insert(method, node, site);
            }
            if (timed) {
              Timings.insert(method, node, site);
            }
            inserted = true;
          }
        }
      }
      index += node.getOpcode() >= 0 ? 1 : 0;
    }
    method.maxStack += inserted ? GuardInserter.EXTRA_STACK + (timed ? Timings.EXTRA_STACK : 0) : 0;
    return inserted;
  }
}
