package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.ACC_STATIC;

import dev.featherlock.instrumentation.internal.flow.MonitorFlow;
import dev.featherlock.instrumentation.internal.flow.Operand;
import dev.featherlock.instrumentation.internal.flow.Region;
import dev.featherlock.instrumentation.internal.flow.UnstructuredException;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext.Treatment;
import dev.featherlock.runtime.internal.storage.Sites;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.commons.CodeSizeEvaluator;
import org.objectweb.asm.tree.MethodNode;

/**
 * Rewrites a method whose locking is structured. As many sites as the size limits allow get a copy
 * of their body for each lock.
 */
final class Restructurer {
  /**
   * A site that is nested in this many sites with two copies gets one copy and an enforced guard.
   * So no code has more than eight copies.
   */
  private static final int MAX_CHOICES = 3;

  /** HotSpot never compiles a method of more than 8,000 bytes; the estimate may be a little low. */
  private static final int COMPILED_SIZE = 7_800;

  private static final int HUGE_SIZE = 60_000;

  /** A site needs two locals for the token, and one for the locked object. */
  private static final int LOCALS_PER_SITE = 3;

  private final MonitorFlow flow;
  private final SourceMap source;
  private final RewriteContext context;
  private final List<Region> regions;
  private final Map<Region, Integer> numbers = new HashMap<>();
  private final boolean keepsThis;
  private final boolean locksOnlyThis;
  private final int scratch;

  /** {@code converted} says that the first region is the one of a synchronized method. */
  Restructurer(
      String owner, MonitorFlow flow, RewriteContext context, boolean withFrames, boolean converted)
      throws UnstructuredException {
    this.flow = flow;
    this.context = context;
    source = new SourceMap(owner, flow, withFrames);
    regions = flow.regions();
    MethodNode method = flow.code().method();
    keepsThis =
        (method.access & ACC_STATIC) == 0 && !SynchronizedMethods.storedLocals(method).get(0);
    // With a second site, a copy of 'this' would look to HotSpot like a monitor entered twice.
    locksOnlyThis = converted && keepsThis && regions.size() == 1;
    scratch = method.maxLocals;
  }

  /** Replaces the method's code. */
  void apply(int originalSize) throws UnstructuredException {
    int limit = originalSize <= COMPILED_SIZE ? COMPILED_SIZE : HUGE_SIZE;
    for (int choices = MAX_CHOICES; choices >= 0; choices--) {
      Map<Region, SitePlan> sites = new HashMap<>();
      int locals = scratch + 1;
      for (Region region : regions) {
        locals = Math.max(locals, plan(region, choices, sites).token() + LOCALS_PER_SITE);
      }
      MethodNode body =
          new RegionCopier(flow, source, sites, scratch, context.isMeasuring()).copy();
      CodeSizeEvaluator size = new CodeSizeEvaluator(null);
      body.instructions.accept(size);
      if (size.getMinSize() <= limit
          && body.tryCatchBlocks.size() <= MethodRewriter.MAX_COUNT
          && body.localVariables.size() <= MethodRewriter.MAX_COUNT) {
        replaceCode(flow.code().method(), body, locals);
        return;
      }
    }
    throw new UnstructuredException("it would grow too large");
  }

  private SitePlan plan(Region region, int maxChoices, Map<Region, SitePlan> sites) {
    SitePlan site = sites.get(region);
    if (site != null) {
      return site;
    }
    Region around = region.outer();
    SitePlan outer = around == null ? null : plan(around, maxChoices, sites);
    int outerChoices = outer == null ? 0 : outer.choices();
    Operand lock = flow.lockOf(region);
    Treatment treatment = context.treatment(Locked.of(lock));
    if (treatment == Treatment.CHOOSING && outerChoices == maxChoices) {
      treatment = Treatment.GUARDED;
    }
    if (treatment != Treatment.UNTOUCHED && !numbers.containsKey(region)) {
      numbers.put(
          region,
          context.newSite(
              flow.code().method().name, source.line(region.enter()), Locked.of(lock), Sites.ANY));
    }
    int token = scratch + 1 + LOCALS_PER_SITE * region.depth();
    boolean nullable = lock.literal() == null && !(keepsThis && flow.locksFirstLocal(region));
    site =
        new SitePlan(
            treatment,
            numbers.getOrDefault(region, 0),
            outerChoices,
            locksOnlyThis ? 0 : token + 2,
            token,
            nullable,
            outer);
    sites.put(region, site);
    return site;
  }

  private static void replaceCode(MethodNode method, MethodNode body, int locals) {
    method.instructions = body.instructions;
    method.tryCatchBlocks = body.tryCatchBlocks;
    method.localVariables = body.localVariables;
    method.visibleLocalVariableAnnotations = null;
    method.invisibleLocalVariableAnnotations = null;
    method.maxLocals = locals;
    method.maxStack += SiteWriter.EXTRA_STACK;
  }
}
