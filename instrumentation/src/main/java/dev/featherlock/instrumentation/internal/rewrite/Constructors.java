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
 * Gives an object its lock state at birth: first thing in the constructors of the class that
 * declares the fields, and so before any code can lock or publish it. JVMS 4.10.1.9 lets a
 * constructor store into its own class's fields that early.
 *
 * <pre>
 *   if (reservesAtAllocation(SITE)) {
 *     this.word = birth(SITE);
 *     this.mode = this.word == 0 ? 0 : TAKEN_OVER;
 *     born();
 *   }
 * </pre>
 */
final class Constructors {
  static final String NAME = "<init>";

  /** A constructor that is larger may be at a limit of the class file, and is left as it is. */
  private static final int MAX_SIZE = 30_000;

  private static final int STACK = 6;

  private Constructors() {}

  /** Returns false if the constructor has a birth already, leaves that to another, or is huge. */
  static boolean addReservation(
      String owner, MethodNode constructor, int site, boolean withFrames) {
    CodeSizeEvaluator size = new CodeSizeEvaluator(null);
    constructor.instructions.accept(size);
    if (size.getMaxSize() > MAX_SIZE || needsNoReservation(owner, constructor)) {
      return false;
    }
    InsnList birth = new InsnList();
    LabelNode original = new LabelNode();
    RuntimeCalls.RESERVES_AT_ALLOCATION.emit(birth, site);
    birth.add(new JumpInsnNode(IFEQ, original));
    birth.add(new VarInsnNode(ALOAD, 0));
    birth.add(new VarInsnNode(ALOAD, 0));
    RuntimeCalls.WORD_AT_ALLOCATION.emit(birth, site);
    // this, this, word -> this, word, this, word
    birth.add(new InsnNode(DUP2_X1));
    birth.add(new FieldInsnNode(PUTFIELD, owner, Domain.WORD_FIELD, "J"));
    // A word is never negative, so the comparison yields 0 or 1, which is TAKEN_OVER.
    birth.add(new InsnNode(LCONST_0));
    birth.add(new InsnNode(LCMP));
    birth.add(new FieldInsnNode(PUTFIELD, owner, Domain.MODE_FIELD, "I"));
    birth.add(RuntimeCalls.call("publishWord", "()V"));
    birth.add(original);
    if (withFrames) {
      List<Object> parameters =
          new AnalyzerAdapter(owner, constructor.access, NAME, constructor.desc, null).locals;
      birth.add(new Types(parameters, List.of()).toFrame());
      // The first instruction may have a frame of its own, and two cannot share an offset.
      birth.add(new InsnNode(NOP));
    }
    constructor.instructions.insert(birth);
    constructor.maxStack = Math.max(constructor.maxStack, STACK);
    return true;
  }

  /** A wrong answer costs only speed: a second birth also comes before the object is seen. */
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
