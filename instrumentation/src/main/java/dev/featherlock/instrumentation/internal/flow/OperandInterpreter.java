package dev.featherlock.instrumentation.internal.flow;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;

/**
 * Gives every new reference an identity of its own, which loads, stores and casts keep. All loads
 * of one class literal share a {@link Type} as their identity.
 */
final class OperandInterpreter extends BasicInterpreter {
  static final Type OBJECT = Type.getObjectType("java/lang/Object");
  private static final Type CLASS = Type.getObjectType("java/lang/Class");

  private final Map<Type, BasicValue> literals = new HashMap<>();

  OperandInterpreter() {
    super(ASM9);
  }

  @Override
  public @Nullable BasicValue newValue(@Nullable Type type) {
    return type != null && isReference(type)
        ? new Operand(type, new Object(), null, null)
        : super.newValue(type);
  }

  @Override
  public BasicValue newOperation(AbstractInsnNode instruction) throws AnalyzerException {
    if (instruction instanceof LdcInsnNode ldc
        && ldc.cst instanceof Type type
        && isReference(type)) {
      literals.putIfAbsent(type, new Operand(CLASS, type, type, null));
      return literals.getOrDefault(type, BasicValue.UNINITIALIZED_VALUE);
    }
    return named(instruction, super.newOperation(instruction));
  }

  @Override
  public @Nullable BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
      throws AnalyzerException {
    if (instruction.getOpcode() == CHECKCAST && value instanceof Operand operand) {
      Type type = Type.getObjectType(((TypeInsnNode) instruction).desc);
      return new Operand(type, operand.identity, operand.literal(), operand.field());
    }
    BasicValue result = super.unaryOperation(instruction, value);
    return result == null ? null : named(instruction, result);
  }

  @Override
  public @Nullable BasicValue binaryOperation(
      AbstractInsnNode instruction, BasicValue first, BasicValue second) throws AnalyzerException {
    if (instruction.getOpcode() == AALOAD) {
      boolean known = first instanceof Operand && first.getType().getSort() == Type.ARRAY;
      return newValue(known ? Type.getType(first.getType().getDescriptor().substring(1)) : OBJECT);
    }
    return super.binaryOperation(instruction, first, second);
  }

  private static BasicValue named(AbstractInsnNode instruction, BasicValue value) {
    return instruction instanceof FieldInsnNode read && value instanceof Operand operand
        ? new Operand(operand.getType(), operand.identity, null, read.owner + "." + read.name)
        : value;
  }

  private static boolean isReference(Type type) {
    return type.getSort() == Type.OBJECT || type.getSort() == Type.ARRAY;
  }
}
