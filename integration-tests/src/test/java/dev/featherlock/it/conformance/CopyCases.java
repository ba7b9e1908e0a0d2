package dev.featherlock.it.conformance;

import static dev.featherlock.it.conformance.Probes.isFree;
import static dev.featherlock.it.conformance.Probes.keepsOutAsIs;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** A copy of an object has a lock of its own, and it starts free. */
@SuppressWarnings({"UnusedMethod", "EffectivelyPrivate", "ReturnValueIgnored"})
final class CopyCases {
  private static final MethodType CLONE = MethodType.methodType(Object.class);

  private CopyCases() {}

  /** Does not override {@code clone}, so only it can reach Object's. */
  static class Sheep extends Tally {
    List<Object> copies() throws Throwable {
      MethodHandles.Lookup own = MethodHandles.lookup();
      Method method = Object.class.getDeclaredMethod("clone");
      Copier reference = this::clone;
      return List.of(
          clone(),
          super.clone(),
          reference.copy(),
          method.invoke(this),
          own.findVirtual(Object.class, "clone", CLONE).invoke(this),
          own.findSpecial(Tally.class, "clone", CLONE, Sheep.class).invoke(this),
          own.bind(this, "clone", CLONE).invoke(),
          own.unreflect(method).invoke(this),
          own.unreflectSpecial(method, Sheep.class).invoke(this));
    }
  }

  interface Copier {
    Object copy() throws CloneNotSupportedException;
  }

  static class Overriding extends Tally {
    @Override
    public synchronized Overriding clone() throws CloneNotSupportedException {
      return (Overriding) super.clone();
    }
  }

  /** Its superclass does the cloning, and belongs to the JDK. */
  static class Listing extends ArrayList<String> {
    synchronized void around(Action action) throws Throwable {
      action.perform();
    }
  }

  /** Its {@code clone} makes no copy. */
  static class Prototype {
    final Tally shared = Tally.hot();

    @Override
    public Object clone() {
      return shared;
    }
  }

  private static List<String> areFree(List<Object> copies) throws Exception {
    List<String> answers = new ArrayList<>();
    for (Object copy : copies) {
      answers.add(isFree(copy));
    }
    return answers;
  }

  @Case
  static Object objectsCloneByEveryRoute() throws Throwable {
    Sheep sheep = new Sheep();
    List<Object> copies = new ArrayList<>();
    sheep.makeHot().around(() -> copies.addAll(sheep.copies()));
    return areFree(copies);
  }

  @Case
  static Object overriddenAndInheritedClone() throws Throwable {
    Overriding overriding = new Overriding();
    overriding.makeHot();
    Listing listing = new Listing();
    List<Object> copies = new ArrayList<>(List.of(overriding.clone()));
    ((Guard) listing::around).warm().around(() -> copies.add(listing.clone()));
    return areFree(copies);
  }

  @Case
  static Object cloneThatReturnsAnObjectInUse() throws Throwable {
    Prototype prototype = new Prototype();
    Guard afterCloning =
        action ->
            prototype.shared.around(
                () -> {
                  prototype.clone();
                  Prototype.class.getMethod("clone").invoke(prototype);
                  MethodHandles.lookup().bind(prototype, "clone", CLONE).invoke();
                  action.perform();
                });
    return keepsOutAsIs(afterCloning, () -> prototype.shared.add(1));
  }

  @Case
  static Object fieldByFieldAndSerializedCopies() throws Throwable {
    Tally original = Tally.hot();
    List<Object> copies = new ArrayList<>();
    original.around(
        () -> {
          Tally copy = new Tally();
          for (Field field : Tally.class.getDeclaredFields()) {
            field.setAccessible(true);
            field.set(copy, field.get(original));
          }
          copies.add(copy);
          copies.add(throughSerialization(original));
        });
    return areFree(copies);
  }

  /** The same bytes either way means that each JVM reads what the other wrote. */
  @Case
  static Object serializedForm() throws IOException {
    class WithStatics implements Serializable {
      static synchronized void first() {}

      protected final synchronized void second() {}
    }
    List<Object> all = List.of(Tally.hot(), new Overriding(), new Listing(), new WithStatics());
    return HexFormat.of().formatHex(serialize(all.toArray()));
  }

  @SuppressWarnings("unchecked")
  static <T> T throughSerialization(T original) throws Exception {
    return (T) new ObjectInputStream(new ByteArrayInputStream(serialize(original))).readObject();
  }

  private static byte[] serialize(Object object) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(object);
    }
    return bytes.toByteArray();
  }
}
