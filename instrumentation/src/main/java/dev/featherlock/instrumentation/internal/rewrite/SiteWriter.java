package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.AASTORE;
import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.DUP2;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.I2L;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.ICONST_1;
import static org.objectweb.asm.Opcodes.ICONST_M1;
import static org.objectweb.asm.Opcodes.IFGE;
import static org.objectweb.asm.Opcodes.IFLT;
import static org.objectweb.asm.Opcodes.IFNE;
import static org.objectweb.asm.Opcodes.IFNULL;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.LCMP;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LLOAD;
import static org.objectweb.asm.Opcodes.LONG;
import static org.objectweb.asm.Opcodes.LSTORE;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.POP;

import dev.featherlock.instrumentation.internal.rewrite.CodeWriter.Catch;
import dev.featherlock.instrumentation.internal.rewrite.RewriteContext.Treatment;
import dev.featherlock.runtime.internal.monitor.Monitors;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LabelNode;

/**
 * Replaces {@code monitorenter} and {@code monitorexit} by the protocol of {@link Monitors}.
 *
 * <p>HotSpot compiles a method only if it can pair its monitors. So each {@code monitorenter} loads
 * its operand from a local in the same basic block, each {@code monitorexit} loads that local, and
 * whatever can throw in between has a handler that catches everything and exits.
 */
final class SiteWriter {
  /** The operand stack grows by at most this much, in the handler that defers an unlock. */
  static final int EXTRA_STACK = 8;

  private static final String RECORDS = "[[Ljava/lang/Object;";

  private final CodeWriter out;
  private final int scratch;
  private final boolean measuring;
  private final List<Entry> entries = new ArrayList<>();
  private final List<Leave> leaves = new ArrayList<>();
  private final List<DeferredUnlock> deferredUnlocks = new ArrayList<>();

  /**
   * A position in the rewritten code.
   *
   * @param types with the locals of the sites around it
   * @param catches the handlers that an exception thrown there goes to
   */
  record Place(Types types, List<Catch> catches, int line) {}

  /** One copy of a {@code monitorenter}, and the labels of its code that is out of line. */
  private record Entry(SitePlan site, Place place, LabelNode onNull, LabelNode onThrow) {}

  private record Leave(SitePlan site, Place after, LabelNode onThrow) {}

  private record DeferredUnlock(SitePlan site, Place place, LabelNode start) {}

  /** {@code scratch} is a spare local. It holds a value only between two original instructions. */
  SiteWriter(CodeWriter out, int scratch, boolean measuring) {
    this.out = out;
    this.scratch = scratch;
    this.measuring = measuring;
  }

  /**
   * Writes an entry, which falls through to {@code body}. The operand is on the stack unless the
   * site's lock is local 0.
   */
  void enter(SitePlan site, Place place, LabelNode body, LabelNode jvmBody) {
    Entry entry = new Entry(site, place, new LabelNode(), new LabelNode());
    entries.add(entry);
    out.cover(place.catches());
    if (site.nullable()) {
      out.ops(DUP, DUP).local(ASTORE, site.lock()).jump(IFNULL, entry.onNull()).ops(POP);
    } else if (site.lock() != 0) {
      out.local(ASTORE, site.lock());
    }
    if (site.treatment() == Treatment.CHOOSING) {
      choose(entry, body, jvmBody);
    } else if (site.treatment() == Treatment.GUARDED) {
      onLock(site, RuntimeCalls.GUARD_FOR).local(ISTORE, scratch);
      enterJvm(entry).local(ILOAD, scratch).call(RuntimeCalls.ENFORCE_GUARD, site.number());
    } else {
      out.local(ALOAD, site.lock()).ops(MONITORENTER);
    }
  }

  /** Every jump here is forward: HotSpot takes a backward one for a loop, and polls there. */
  private void choose(Entry entry, LabelNode body, LabelNode jvmBody) {
    SitePlan site = entry.site();
    onLock(site, RuntimeCalls.ENTER);
    keepTokenAndJumpIfHeld(site, body);
    onLock(site, RuntimeCalls.ENTER_SLOWLY);
    keepTokenAndJumpIfHeld(site, body);
    enterJvm(entry).local(LLOAD, site.token()).call(RuntimeCalls.CHECK_GUARD, site.number());
    out.uncovered().jump(IFNE, jvmBody).local(ALOAD, site.lock()).ops(MONITOREXIT);
    out.cover(entry.place().catches());
    onLock(site, RuntimeCalls.ENTER_AFTER_FAILED_GUARD).local(LSTORE, site.token());
  }

  /** Stores the result, and jumps if it is a token, which is any value from -1 up. */
  private void keepTokenAndJumpIfHeld(SitePlan site, LabelNode body) {
    out.ops(DUP2).local(LSTORE, site.token()).ops(ICONST_M1, I2L, LCMP).jump(IFGE, body);
  }

  /**
   * Writes an exit; the operand is not on the stack.
   *
   * @param after the place that follows, with the types that its handlers need
   * @param next the instruction that follows, to which this may also fall through; or null if that
   *     is a {@code throw}, and the fast way out is not worth its bytes
   */
  void exit(SitePlan site, int copy, Place after, @Nullable LabelNode next) {
    if (site.usesAlgorithm(copy)) {
      out.coverAll(deferringHandler(site, after));
      if (next != null) {
        out.local(ALOAD, site.lock()).local(LLOAD, site.token());
        out.call(RuntimeCalls.EXIT, site.number()).jump(IFNE, next);
      }
      out.local(ALOAD, site.lock()).local(LLOAD, site.token());
      out.add(RuntimeCalls.call("exitSlowly", "(Ljava/lang/Object;J)V"));
      return;
    }
    if (measuring && site.treatment() != Treatment.UNTOUCHED) {
      LabelNode onThrow = new LabelNode();
      leaves.add(new Leave(site, after, onThrow));
      out.coverAll(onThrow);
      onLock(site, RuntimeCalls.LEAVE);
    }
    out.uncovered().local(ALOAD, site.lock()).ops(MONITOREXIT);
  }

  /** Writes all the code that is out of line. */
  void finish() {
    for (Entry entry : entries) {
      out.line(entry.place().line());
      if (entry.site().nullable()) {
        throwForNull(entry);
      }
      Types held = entry.site().withLock(entry.place().types().popped());
      if (entry.site().treatment() != Treatment.UNTOUCHED) {
        exitAndRethrow(entry.onThrow(), held, entry.site().lock(), entry.place().catches());
      }
    }
    for (Leave leave : leaves) {
      Types held = leave.site().withLock(leave.after().types());
      exitAndRethrow(leave.onThrow(), held, leave.site().lock(), leave.after().catches());
    }
    for (DeferredUnlock unlock : deferredUnlocks) {
      deferUnlock(unlock);
    }
    out.uncovered();
  }

  /** Has the JVM throw for the original operand, so that the exception's message still names it. */
  private void throwForNull(Entry entry) {
    out.cover(entry.place().catches()).target(entry.onNull(), entry.place().types());
    out.ops(DUP, MONITORENTER).uncovered().ops(MONITOREXIT);
    out.cover(entry.place().catches()).ops(ACONST_NULL, ATHROW);
  }

  /** Enters the JVM's monitor, and loads the lock for a check of it. */
  private CodeWriter enterJvm(Entry entry) {
    int lock = entry.site().lock();
    return out.local(ALOAD, lock).ops(MONITORENTER).coverAll(entry.onThrow()).local(ALOAD, lock);
  }

  private void exitAndRethrow(LabelNode start, Types types, int lock, List<Catch> catches) {
    out.uncovered().target(start, types.catching()).local(ALOAD, lock).ops(MONITOREXIT);
    out.cover(catches).ops(ATHROW);
  }

  /** Exits of one site share a handler where they agree on what comes after. */
  private LabelNode deferringHandler(SitePlan site, Place after) {
    for (DeferredUnlock unlock : deferredUnlocks) {
      if (unlock.site().token() == site.token()
          && unlock.site().lock() == site.lock()
          && CodeWriter.same(unlock.place().catches(), after.catches())
          && unlock.place().types().locals().equals(after.types().locals())) {
        return unlock.start();
      }
    }
    DeferredUnlock unlock = new DeferredUnlock(site, after, new LabelNode());
    deferredUnlocks.add(unlock);
    return unlock.start();
  }

  /**
   * Writes the handler that defers an unlock. It runs when the call to release has overflowed the
   * stack, so it makes no call and allocates nothing. The runtime's {@code DeferredUnlocks}
   * explains the first {@code throw}.
   *
   * <pre>
   *   if (token &lt; 0) throw overflow;
   *   synchronized (DEFERRED_UNLOCKS) {
   *     try { throw overflow; } finally { DEFERRED_UNLOCKS[0][0] = lock; DEFERRED_UNLOCKS[0] = DEFERRED_UNLOCKS[0][1]; }
   *   }
   * </pre>
   */
  private void deferUnlock(DeferredUnlock unlock) {
    Place place = unlock.place();
    LabelNode onThrow = new LabelNode();
    LabelNode locked = new LabelNode();
    LabelNode rethrow = new LabelNode();
    SitePlan site = unlock.site();
    Types holding = site.withLock(place.types());
    out.line(place.line()).cover(place.catches());
    out.target(unlock.start(), holding.withLocal(site.token(), LONG).catching());
    out.local(LLOAD, site.token()).ops(LCONST_0, LCMP).jump(IFLT, rethrow);
    out.add(new FieldInsnNode(GETSTATIC, Monitors.FACADE, Monitors.DEFERRED_UNLOCKS, RECORDS));
    out.ops(DUP).local(ASTORE, scratch).ops(MONITORENTER).coverAll(locked).ops(ATHROW);
    out.coverAll(onThrow).target(locked, holding.withLocal(scratch, RECORDS).catching());
    // overflow
    out.local(ALOAD, scratch).ops(ICONST_0, DUP2, AALOAD);
    // overflow, DEFERRED_UNLOCKS, 0, record
    out.ops(DUP, ICONST_0).local(ALOAD, site.lock()).ops(AASTORE, ICONST_1, AALOAD, AASTORE);

    // overflow
    out.uncovered().local(ALOAD, scratch).ops(MONITOREXIT).cover(place.catches());
    out.target(rethrow, place.types().catching()).ops(ATHROW);
    exitAndRethrow(onThrow, place.types().withLocal(scratch, RECORDS), scratch, place.catches());
  }

  private CodeWriter onLock(SitePlan site, RuntimeCalls method) {
    return out.local(ALOAD, site.lock()).call(method, site.number());
  }
}
