package dev.featherlock.instrumentation.internal.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.instrumentation.internal.eligibility.Scope;
import dev.featherlock.instrumentation.internal.eligibility.Storage;
import dev.featherlock.instrumentation.internal.weave.DefinitionKind;
import dev.featherlock.instrumentation.internal.weave.WeaveListener;
import dev.featherlock.instrumentation.internal.weave.WeaveOptions;
import dev.featherlock.instrumentation.internal.weave.Weaver;
import java.util.ArrayList;
import java.util.List;

/** A weaver, and what it has reported. */
public final class Weaving implements WeaveListener {
  public final Weaver weaver;
  public final List<String> fallbacks = new ArrayList<>();
  public final List<Throwable> failures = new ArrayList<>();

  /** Whether the agent has been told to hand every object back to the JVM. */
  public boolean allWithdrawn;

  public Weaving(boolean measuring) {
    weaver = new Weaver(new WeaveOptions(Scope.ALL, Storage.AUTO, false, measuring), this);
  }

  /** What the JVM is given in place of a class file that a new loader loads. */
  public byte[] load(byte[] classFile) {
    return load(new ClassFiles.Loader(), classFile);
  }

  public byte[] load(ClassLoader loader, byte[] classFile) {
    byte[] woven = weaver.weave(loader, null, classFile, DefinitionKind.LOAD);
    return woven != null ? woven : classFile;
  }

  /** Loads a valid class, and asserts that nothing fails and that the result is valid too. */
  public byte[] loadValid(byte[] classFile) {
    assertThat(ClassFiles.rejection(classFile)).as("the original").isEmpty();
    byte[] woven = load(classFile);
    assertThat(failures).isEmpty();
    assertThat(ClassFiles.rejection(woven)).as("the rewritten class").isEmpty();
    return woven;
  }

  @Override
  public void rewritten(String className) {}

  @Override
  public void leftAlone(String className) {}

  @Override
  public void fellBack(String className, String method, String why) {
    fallbacks.add(why);
  }

  @Override
  public void failed(String className, Throwable cause, boolean unguarded) {
    failures.add(cause);
    allWithdrawn |= unguarded;
  }
}
