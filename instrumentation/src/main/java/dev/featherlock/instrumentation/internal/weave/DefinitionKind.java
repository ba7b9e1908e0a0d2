package dev.featherlock.instrumentation.internal.weave;

/** Why the weaver is given a class file, which limits what can be done to it. */
public enum DefinitionKind {
  /** It is being loaded: it may gain fields, and its methods may lose their modifier. */
  LOAD,
  /** It is loaded already, and must keep the fields and modifiers that it has. */
  REDEFINITION,
  /**
   * It is being loaded while another class is rewritten. It keeps its fields and modifiers, so that
   * the weaver need not read its superclasses.
   */
  NESTED_LOAD,
  /**
   * The agent has attached and may detach again, so the class keeps its fields and modifiers,
   * whether or not it is loaded already.
   */
  ATTACHED,
  /** It is a hidden class, which has no name to be found by later. */
  HIDDEN;

  /** Whether the class is new, whatever is known of other class files by its name. */
  public boolean isLoad() {
    return this == LOAD || this == NESTED_LOAD;
  }
}
