package dev.featherlock.instrumentation.internal.rewrite;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.DUP2_X1;
import static org.objectweb.asm.Opcodes.IFEQ;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.LCMP;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.PUTFIELD;

import dev.featherlock.runtime.internal.storage.Domain;
import java.util.List;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.commons.CodeSizeEvaluator;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Reserves an object at allocation. The code comes first in the constructors of the class that
 * declares the fields, and so before any code can lock or publish it. JVMS 4.10.1.9 lets a
 * constructor store into its own class's fields that early.
 *
 * <pre>
 *   if (reservesAtAllocation(SITE)) {
 *     this.word = wordAtAllocation(SITE);
 *     this.mode = this.word == 0 ? 0 : TAKEN_OVER;
 *     publishWord();
 *   }
 * </pre>
 */
final class Constructors {
  static final String NAME = "<init>";

  /** A constructor that is larger may be at a limit of the class file, and is left as it is. */
  private static final int MAX_SIZE = 30_000;

  private static final int STACK = 6;

  private Constructors() {}

  /**
   * Adds the code. Returns false if the constructor has it already, delegates to another
   * constructor of its class, or is too large.
   */
  static boolean addReservation(
      String owner, MethodNode constructor, int site, boolean withFrames) {
    CodeSizeEvaluator size = new CodeSizeEvaluator(null);
    constructor.instructions.accept(size);
    if (size.getMaxSize() > MAX_SIZE || needsNoReservation(owner, constructor)) {
      return false;
    }
    InsnList prologue = new InsnList();
    LabelNode original = new LabelNode();
    RuntimeCalls.RESERVES_AT_ALLOCATION.emit(prologue, site);
    prologue.add(new JumpInsnNode(IFEQ, original));
    prologue.add(new VarInsnNode(ALOAD, 0));
    prologue.add(new VarInsnNode(ALOAD, 0));
    RuntimeCalls.WORD_AT_ALLOCATION.emit(prologue, site);
    // this, this, word -> this, word, this, word
    prologue.add(new InsnNode(DUP2_X1));
    prologue.add(new FieldInsnNode(PUTFIELD, owner, Domain.WORD_FIELD, "J"));
    // A word is never negative, so the comparison yields 0 or 1, which is TAKEN_OVER.
    prologue.add(new InsnNode(LCONST_0));
    prologue.add(new InsnNode(LCMP));
    prologue.add(new FieldInsnNode(PUTFIELD, owner, Domain.MODE_FIELD, "I"));
    prologue.add(RuntimeCalls.call("publishWord", "()V"));
    prologue.add(original);
    if (withFrames) {
      List<Object> parameters =
          new AnalyzerAdapter(owner, constructor.access, NAME, constructor.desc, null).locals;
      prologue.add(new Types(parameters, List.of()).toFrame());
      // The first instruction may have a frame of its own, and two cannot share an offset.
      prologue.add(new InsnNode(NOP));
    }
    constructor.instructions.insert(prologue);
    constructor.maxStack = Math.max(constructor.maxStack, STACK);
    return true;
  }

  /**
   * A wrong answer costs only speed, since a second reservation also comes before any code can see
   * the object.
   */
  private static boolean needsNoReservation(String owner, MethodNode constructor) {
    int delegations = 0;
    for (AbstractInsnNode node : constructor.instructions) {
      if (node instanceof FieldInsnNode field && field.name.equals(Domain.WORD_FIELD)) {
        return true;
      } else if (node instanceof TypeInsnNode made && made.getOpcode() == NEW) {
        delegations -= made.desc.equals(owner) ? 1 : 0;
      } else if (node instanceof MethodInsnNode call && call.getOpcode() == INVOKESPECIAL) {
        delegations += call.owner.equals(owner) && call.name.equals(NAME) ? 1 : 0;
      }
    }
    return delegations > 0;
  }
}
