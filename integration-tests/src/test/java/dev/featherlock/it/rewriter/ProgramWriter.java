package dev.featherlock.it.rewriter;

import dev.featherlock.it.rewriter.Program.Shape;
import dev.featherlock.it.rewriter.Program.Step;
import dev.featherlock.it.rewriter.Program.Way;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/**
 * Compiles a {@link Program} to a class with a method {@code run}. Locks 0 to 4 are its first
 * locals: an instance of the class, an object with injected fields, a plain object, a JDK object,
 * and any object or null. Lock 5 is the class. The input and a trace follow.
 */
final class ProgramWriter implements Opcodes {
  private static final int CLASS_LOCK = 5;
  private static final int INPUT = 5;
  private static final int TRACE = 6;
  private static final int STEP_COUNT = 7;
  private static final String BUILDER = "java/lang/StringBuilder";
  private static final String PARAMETERS =
      Type.getDescriptor(ProgramRunner.Fielded.class)
          + "Ljava/lang/Object;Ljava/lang/StringBuffer;Ljava/lang/Object;ILjava/lang/StringBuilder;)J";

  private final String name;
  private final Program program;
  private final MethodNode out;
  private final boolean isOld;

  /** The blocks, loops and try statements around the code being written, outermost first. */
  private final List<Scope> scopes = new ArrayList<>();

  private int nextLocal = STEP_COUNT + 2;

  private static final class Scope {
    /** The starts and ends of the ranges that its handler covers, in turn. */
    final List<Label> bounds = new ArrayList<>();

    Runnable release;
    Label again;
    Label after;
  }

  private ProgramWriter(String name, Program program) {
    this.name = name;
    this.program = program;
    isOld = (program.version() & 0xffff) < V1_6;
    int access =
        (program.isStatic() ? ACC_STATIC : 0) | (program.isSynchronized() ? ACC_SYNCHRONIZED : 0);
    String descriptor = (program.isStatic() ? "(L" + name + ";" : "(") + PARAMETERS;
    out = new MethodNode(ACC_PUBLIC | access, "run", descriptor, null, null);
  }

  static byte[] classFile(String name, Program program) {
    ProgramWriter writer = new ProgramWriter(name, program);
    writer.out.visitInsn(LCONST_0);
    writer.out.visitVarInsn(LSTORE, STEP_COUNT);
    writer.write(program.body());
    writer.out.visitVarInsn(LLOAD, STEP_COUNT);
    writer.out.visitInsn(LRETURN);

    ClassWriter type =
        new ClassWriter(writer.isOld ? ClassWriter.COMPUTE_MAXS : ClassWriter.COMPUTE_FRAMES);
    type.visit(program.version(), ACC_PUBLIC | ACC_SUPER, name, null, "java/lang/Object", null);
    MethodVisitor constructor = type.visitMethod(ACC_PUBLIC, "<init>", "()V", null, null);
    constructor.visitVarInsn(ALOAD, 0);
    constructor.visitMethodInsn(INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    constructor.visitInsn(RETURN);
    constructor.visitMaxs(0, 0);
    writer.out.accept(type);
    return type.toByteArray();
  }

  private void write(List<Step> steps) {
    for (Step step : steps) {
      out.visitVarInsn(LLOAD, STEP_COUNT);
      out.visitInsn(LCONST_1);
      out.visitInsn(LADD);
      out.visitVarInsn(LSTORE, STEP_COUNT);
      write(step);
    }
  }

  private void write(Step step) {
    if (step instanceof Program.Block block) {
      block(block);
    } else if (step instanceof Program.Try attempt) {
      attempt(attempt);
    } else if (step instanceof Program.Loop loop) {
      loop(loop);
    } else if (step instanceof Program.If branch) {
      when(branch.bit(), () -> write(branch.body()));
    } else if (step instanceof Program.Leave leave) {
      when(leave.bit(), () -> leave(leave.way()));
    } else if (step instanceof Program.Notify signal) {
      load(signal.lock());
      out.visitMethodInsn(INVOKEVIRTUAL, "java/lang/Object", "notifyAll", "()V", false);
    } else if (step instanceof Program.Enter enter) {
      load(enter.lock());
      out.visitInsn(MONITORENTER);
    } else if (step instanceof Program.Exit exit) {
      load(exit.lock());
      out.visitInsn(MONITOREXIT);
    } else {
      probe();
    }
  }

  private void block(Program.Block block) {
    int lock = nextLocal++;
    int spare = nextLocal++;
    Label subroutine = new Label();
    Runnable exit =
        () -> {
          out.visitVarInsn(ALOAD, lock);
          out.visitInsn(MONITOREXIT);
        };
    boolean jsr = block.shape() == Shape.JSR && isOld;
    Scope scope = new Scope();
    scope.release = jsr ? () -> out.visitJumpInsn(JSR, subroutine) : exit;
    load(block.lock());
    out.visitInsn(DUP);
    out.visitVarInsn(ASTORE, lock);
    out.visitInsn(MONITORENTER);
    open(scope);
    write(block.body());
    exit.run();
    Label after = new Label();
    Label handler = close(scope, null, after);
    releaseAndRethrow(block, handler, exit, spare);
    if (jsr) {
      out.visitLabel(subroutine);
      out.visitVarInsn(ASTORE, spare);
      exit.run();
      out.visitVarInsn(RET, spare);
    }
    out.visitLabel(after);
  }

  /** Writes the handler of a block, in the shape that its compiler would give it. */
  private void releaseAndRethrow(Program.Block block, Label handler, Runnable exit, int spare) {
    if (block.shape() == Shape.JAVAC) {
      out.visitVarInsn(ASTORE, spare);
      exit.run();
      // A handler that covers itself never ends if its exit throws.
      if (program.structured()) {
        out.visitTryCatchBlock(handler, here(), handler, null);
      }
      out.visitVarInsn(ALOAD, spare);
    } else {
      exit.run();
    }
    out.visitInsn(ATHROW);
  }

  private void attempt(Program.Try attempt) {
    Scope scope = new Scope();
    open(scope);
    write(attempt.body());
    Label after = new Label();
    close(scope, attempt.catchesAll() ? null : "java/lang/IllegalStateException", after);
    out.visitInsn(POP);
    write(attempt.handler());
    out.visitLabel(after);
  }

  private void loop(Program.Loop loop) {
    int left = nextLocal++;
    Scope scope = new Scope();
    scope.after = new Label();
    out.visitInsn(ICONST_3);
    out.visitVarInsn(ISTORE, left);
    scope.again = here();
    out.visitIincInsn(left, -1);
    out.visitVarInsn(ILOAD, left);
    out.visitJumpInsn(IFLE, scope.after);
    scopes.add(scope);
    write(loop.body());
    scopes.remove(scope);
    out.visitJumpInsn(GOTO, scope.again);
    out.visitLabel(scope.after);
  }

  /** Releases each block on the way out, and leaves a gap in its range from there on. */
  private void leave(Way way) {
    if (way == Way.THROW) {
      out.visitTypeInsn(NEW, "java/lang/IllegalStateException");
      out.visitInsn(DUP);
      out.visitMethodInsn(INVOKESPECIAL, "java/lang/IllegalStateException", "<init>", "()V", false);
      out.visitInsn(ATHROW);
      return;
    }
    int kept = scopes.size();
    for (; kept > 0 && (way == Way.RETURN || scopes.get(kept - 1).again == null); kept--) {
      Scope scope = scopes.get(kept - 1);
      out.visitInsn(NOP);
      if (scope.release != null) {
        scope.release.run();
      }
      scope.bounds.add(here());
    }
    if (kept == 0) {
      out.visitVarInsn(LLOAD, STEP_COUNT);
      out.visitInsn(LRETURN);
    } else {
      Scope loop = scopes.get(kept - 1);
      out.visitJumpInsn(GOTO, way == Way.BREAK ? loop.after : loop.again);
    }
    scopes.subList(kept, scopes.size()).forEach(scope -> scope.bounds.add(here()));
  }

  private void open(Scope scope) {
    scopes.add(scope);
    scope.bounds.add(here());
  }

  /** Ends a scope's ranges, jumps over its handler, and starts that. */
  private Label close(Scope scope, String caught, Label after) {
    scopes.remove(scope);
    out.visitInsn(NOP);
    scope.bounds.add(here());
    out.visitJumpInsn(GOTO, after);
    Label handler = here();
    for (int i = 0; i < scope.bounds.size(); i += 2) {
      out.visitTryCatchBlock(scope.bounds.get(i), scope.bounds.get(i + 1), handler, caught);
    }
    return handler;
  }

  private void when(int bit, Runnable body) {
    Label skip = new Label();
    out.visitVarInsn(ILOAD, INPUT);
    out.visitIntInsn(BIPUSH, 1 << bit);
    out.visitInsn(IAND);
    out.visitJumpInsn(IFEQ, skip);
    body.run();
    out.visitLabel(skip);
  }

  private void probe() {
    out.visitVarInsn(ALOAD, TRACE);
    for (int lock : new int[] {0, 1, 2, 3, CLASS_LOCK}) {
      load(lock);
      out.visitMethodInsn(
          INVOKESTATIC, "java/lang/Thread", "holdsLock", "(Ljava/lang/Object;)Z", false);
      out.visitMethodInsn(INVOKEVIRTUAL, BUILDER, "append", "(I)L" + BUILDER + ";", false);
    }
    out.visitInsn(POP);
  }

  private void load(int lock) {
    if (lock != CLASS_LOCK) {
      out.visitVarInsn(ALOAD, lock);
    } else if ((program.version() & 0xffff) >= V1_5) {
      out.visitLdcInsn(Type.getObjectType(name));
    } else {
      out.visitVarInsn(ALOAD, 0);
      out.visitMethodInsn(
          INVOKEVIRTUAL, "java/lang/Object", "getClass", "()Ljava/lang/Class;", false);
    }
  }

  private Label here() {
    Label label = new Label();
    out.visitLabel(label);
    return label;
  }
}
