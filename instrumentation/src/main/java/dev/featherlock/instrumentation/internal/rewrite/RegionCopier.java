package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.LDC;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.TOP;

import dev.featherlock.instrumentation.internal.flow.Code;
import dev.featherlock.instrumentation.internal.flow.MonitorFlow;
import dev.featherlock.instrumentation.internal.flow.Region;
import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import dev.featherlock.instrumentation.internal.rewrite.CodeWriter.Catch;
import dev.featherlock.instrumentation.internal.rewrite.SiteWriter.Place;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Writes a structured method again, with each instruction once for every choice of the locks held
 * around it (see {@link SitePlan}). A flag in place of the copies would not do: HotSpot refuses to
 * compile a method in which a {@code monitorenter} is conditional.
 *
 * <p>Copy 0, which is the whole method on the algorithm's locks, comes first and in the original
 * order. Unreachable code is dropped.
 */
final class RegionCopier {
  private final MonitorFlow flow;
  private final Code code;
  private final SourceMap source;
  private final Map<Region, SitePlan> sites;
  private final CodeWriter out;
  private final SiteWriter siteWriter;
  private final @Nullable LabelNode[] labels;

  /** The instructions at which a variable's scope begins or ends. */
  private final boolean[] scopeBounds;

  private final int choices;
  private final List<LocalVariableNode> variables = new ArrayList<>();

  // The last answer of toCatches, which a whole run of instructions shares.
  private List<TryCatchBlockNode> lastHandlers = List.of();
  private List<Catch> lastCatches = List.of();
  private int lastCopy;

  RegionCopier(
      MonitorFlow flow,
      SourceMap source,
      Map<Region, SitePlan> sites,
      int scratch,
      boolean measuring) {
    this.flow = flow;
    this.code = flow.code();
    this.source = source;
    this.sites = sites;
    out = new CodeWriter(source.withFrames());
    siteWriter = new SiteWriter(out, scratch, measuring);
    int deepest = 0;
    for (SitePlan site : sites.values()) {
      deepest = Math.max(deepest, site.choices());
    }
    choices = deepest;
    labels = new LabelNode[code.size() << choices];
    scopeBounds = new boolean[code.size() + 1];
    for (LocalVariableNode variable : originalVariables()) {
      scopeBounds[code.indexOf(variable.start)] = true;
      scopeBounds[code.indexOf(variable.end)] = true;
    }
  }

  /** Returns a method that has only code: instructions, handlers and variables. */
  MethodNode copy() throws UnstructuredException {

    for (int copy = 0; copy < 1 << choices; copy++) {
      writeCopy(copy);
    }
    siteWriter.finish();
    MethodNode body = new MethodNode();
    body.instructions = out.instructions;
    body.tryCatchBlocks = out.handlers;
    body.localVariables = variables;
    return body;
  }

  private void writeCopy(int copy) throws UnstructuredException {
    int[] members = new int[code.size()];
    int count = 0;
    for (int index = 0; index < members.length; index++) {
      if (flow.isReached(index) && (copy == 0 || copy < 1 << choicesAt(index))) {
        members[count++] = index;
      }
    }
    for (int i = 0; i < count; i++) {
      int index = members[i];
      int next = write(index, copy, i == 0 || members[i - 1] != index - 1);
      boolean follows = next == copy && i + 1 < count && members[i + 1] == index + 1;
      if (!follows && code.fallsThrough(index)) {
        continueAt(index + 1, next);
      }
    }
    LabelNode end = new LabelNode();
    out.add(end);
    copyVariables(Arrays.copyOf(members, count), copy, end);
  }

  /** Writes one instruction, and returns the copy that the next one runs in. */
  private int write(int index, int copy, boolean afterGap) throws UnstructuredException {
    AbstractInsnNode instruction = code.get(index);
    out.line(source.line(index));
    if (source.isTarget(index)
        || (index > 0 && isMonitor(index - 1) && flow.isReached(index - 1))) {
      out.target(label(index, copy), typesAt(index, copy));
    } else if (afterGap || scopeBounds[index] || instruction.getOpcode() == NEW) {
      out.add(label(index, copy));
    }
    if (instruction.getOpcode() == MONITORENTER) {
      SitePlan site = plan(flow.enteredAt(index));
      Place place = new Place(typesAt(index, copy), catches(index, copy), source.line(index));
      siteWriter.enter(site, place, label(index + 1, copy), label(index + 1, site.jvmCopy(copy)));
    } else if (instruction.getOpcode() == MONITOREXIT) {
      SitePlan site = plan(flow.heldAt(index));
      if (!isSpareLoad(index - 1)) {
        out.uncovered().ops(POP);
      }
      LabelNode next = code.throwsNext(index) ? null : label(index + 1, site.outside(copy));
      siteWriter.exit(site, copy, afterExit(index, site, site.outside(copy)), next);
      return site.outside(copy);
    } else if (!isSpareLoad(index)) {
      AbstractInsnNode twin =
          instruction.clone(code.branches(index) ? targets(index, copy) : Map.of());
      twin.visibleTypeAnnotations = null;
      twin.invisibleTypeAnnotations = null;
      out.cover(catches(index, copy)).add(twin);
    }
    return copy;
  }

  private Map<LabelNode, LabelNode> targets(int index, int copy) {
    Map<LabelNode, LabelNode> targets = new HashMap<>();
    for (LabelNode target : code.targets(index)) {
      targets.put(target, label(code.indexOf(target), copy));
    }
    return targets;
  }

  /**
   * Goes on at an instruction that is not written next. If that is a return or a throw, it is
   * copied in place of a jump.
   */
  private void continueAt(int index, int copy) {
    if (code.isReturn(index) || code.get(index).getOpcode() == ATHROW) {
      out.line(source.line(index)).cover(catches(index, copy)).ops(code.get(index).getOpcode());
    } else {
      out.uncovered().jump(GOTO, label(index, copy));
    }
  }

  /** Whether this only loads the operand of a monitor instruction that will load its own. */
  private boolean isSpareLoad(int index) {
    int opcode = code.get(index).getOpcode();
    if ((opcode != ALOAD && opcode != LDC)
        || !isMonitor(index + 1)
        || source.isTarget(index + 1)
        || code.canThrow(index)) {
      return false;
    }
    return code.get(index + 1).getOpcode() == MONITOREXIT
        || plan(flow.enteredAt(index + 1)).lock() == 0;
  }

  /**
   * Where an exception from a release goes: to the handlers around it that hold only the outer
   * monitors. Of the types only those are kept that these handlers or the parameters need, so that
   * all exits of a site usually agree.
   */
  private Place afterExit(int index, SitePlan site, int copy) throws UnstructuredException {
    Region region = Objects.requireNonNull(flow.heldAt(index));
    List<TryCatchBlockNode> handlers = new ArrayList<>();
    Types actual = source.types(index);
    List<Object> needed = new ArrayList<>();
    for (TryCatchBlockNode handler : code.method().tryCatchBlocks) {
      if (accepts(handler, region, index)) {
        handlers.add(handler);
        if (Code.catchesAll(handler)) {
          break;
        }
      }
    }
    if (region.outer() != null
        && (handlers.isEmpty() || !Code.catchesAll(handlers.get(handlers.size() - 1)))) {
      throw new UnstructuredException("no handler covers an inner exit");
    }
    int parameters = Type.getArgumentsAndReturnSizes(code.method().desc) >> 2;
    for (int slot = 0; slot < actual.locals().size(); slot++) {
      boolean keep = slot < parameters - (isStatic() ? 1 : 0);
      for (TryCatchBlockNode handler : handlers) {
        List<Object> wanted = source.types(code.indexOf(handler.handler)).locals();
        keep |= slot < wanted.size() && !TOP.equals(wanted.get(slot));
      }
      needed.add(keep ? actual.locals().get(slot) : TOP);
    }
    while (!needed.isEmpty() && TOP.equals(needed.get(needed.size() - 1))) {
      needed.remove(needed.size() - 1);
    }
    Types types = new Types(needed, List.of());
    SitePlan outer = site.outer();
    return new Place(
        outer == null ? types : outer.inside(types, copy),
        toCatches(handlers, copy),
        source.line(index));
  }

  private boolean isStatic() {
    return (code.method().access & ACC_STATIC) != 0;
  }

  /** Whether a handler outside the region covers this exit or what follows, and so fits it. */
  private boolean accepts(TryCatchBlockNode handler, Region region, int exit) {
    int target = code.indexOf(handler.handler);
    return code.indexOf(handler.start) <= exit + 1
        && exit < code.indexOf(handler.end)
        && flow.isReached(target)
        && flow.heldAt(target) == region.outer();
  }

  /**
   * The handlers of an instruction. One that cannot throw needs none, but keeps those that fit so
   * that ranges stay whole; but C1 may refuse a handler that covers itself, as javac's do.
   */
  private List<Catch> catches(int index, int copy) {
    List<TryCatchBlockNode> handlers = code.handlers(index);
    if (!code.canThrow(index)) {
      for (int i = 0; i < handlers.size(); i++) {
        int target = code.indexOf(handlers.get(i).handler);
        if (target <= index
            || !flow.isReached(target)
            || flow.heldAt(target) != flow.heldAt(index)) {
          return List.of();
        }
      }
    }
    return toCatches(handlers, copy);
  }

  private List<Catch> toCatches(List<TryCatchBlockNode> handlers, int copy) {
    if (handlers == lastHandlers && copy == lastCopy) {
      return lastCatches;
    }
    List<Catch> catches = new ArrayList<>();
    for (TryCatchBlockNode handler : handlers) {
      // Handlers after one for Throwable are dropped, and HotSpot pairs monitors only if a handler
      // with no type ends the list.
      catches.add(
          new Catch(
              Code.catchesAll(handler) ? null : handler.type,
              label(code.indexOf(handler.handler), copy)));
    }
    lastHandlers = handlers;
    lastCopy = copy;
    lastCatches = catches;
    return catches;
  }

  private Types typesAt(int index, int copy) {
    Types original = source.types(index);
    Types types = new Types(relabel(original.locals(), copy), relabel(original.stack(), copy));
    Region region = flow.heldAt(index);
    return region == null ? types : plan(region).inside(types, copy);
  }

  /** An object under construction is named by its {@code new}, which is in the same copy. */
  private List<Object> relabel(List<Object> types, int copy) {
    List<Object> relabelled = new ArrayList<>();
    for (Object type : types) {
      relabelled.add(type instanceof LabelNode made ? label(code.indexOf(made), copy) : type);
    }
    return relabelled;
  }

  /** Keeps variables' names, which debuggers and the messages of null pointer exceptions use. */
  private void copyVariables(int[] members, int copy, LabelNode end) {
    for (LocalVariableNode variable : originalVariables()) {
      int from = firstFrom(members, code.indexOf(variable.start));
      int to = firstFrom(members, code.indexOf(variable.end));
      if (from < to) {
        LabelNode last = to < members.length ? label(members[to], copy) : end;
        LocalVariableNode twin =
            new LocalVariableNode(
                variable.name,
                variable.desc,
                variable.signature,
                label(members[from], copy),
                last,
                variable.index);
        if (!isListed(twin)) {
          variables.add(twin);
        }
      }
    }
  }

  private List<LocalVariableNode> originalVariables() {
    return Objects.requireNonNullElse(code.method().localVariables, List.of());
  }

  /** Dropping code can make two ranges of a variable equal, which the JVM rejects. */
  private boolean isListed(LocalVariableNode variable) {
    for (LocalVariableNode listed : variables) {
      if (listed.index == variable.index && listed.start == variable.start) {
        return true;
      }
    }
    return false;
  }

  private static int firstFrom(int[] members, int index) {
    int found = Arrays.binarySearch(members, index);
    return found >= 0 ? found : -found - 1;
  }

  private boolean isMonitor(int index) {
    int opcode = code.get(index).getOpcode();
    return opcode == MONITORENTER || opcode == MONITOREXIT;
  }

  private int choicesAt(int index) {
    Region region = flow.heldAt(index);
    return region == null ? 0 : plan(region).choices();
  }

  private SitePlan plan(@Nullable Region region) {
    return Objects.requireNonNull(sites.get(region));
  }

  private LabelNode label(int index, int copy) {
    int key = copy * code.size() + index;
    LabelNode label = labels[key];
    if (label == null) {
      label = new LabelNode();
      labels[key] = label;
    }
    return label;
  }
}
