package dev.featherlock.it.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.serializers.FieldSerializer;
import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Libraries;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Libraries that walk an object's fields neither write its lock nor copy it. */
class SerializersIT {
  public static class Counter {
    private int count = 7;

    synchronized void locked(Runnable body) {
      body.run();
    }
  }

  /** Prints the serialized forms of an object whose lock is held, and whose lock each copy has. */
  static final class Program {
    public static void main(String[] args) throws IOException {
      Counter original = new Counter();
      original.count = 42;
      System.out.println("lock " + LockCheck.of(original, original::locked));
      List<Counter> copies = new ArrayList<>();
      synchronized (original) {
        copies.add(throughJackson(original));
        copies.add(throughGson(original));
        copies.addAll(throughKryo(original));
        for (Counter copy : copies) {
          LockCheck.require(copy.count == 42 && !Thread.holdsLock(copy), "a copy is wrong");
          System.out.println("lock " + LockCheck.of(copy, copy::locked));
        }
      }
    }

    private static Counter throughJackson(Counter original) throws IOException {
      ObjectMapper mapper =
          new ObjectMapper().setVisibility(PropertyAccessor.FIELD, Visibility.ANY);
      String json = mapper.writeValueAsString(original);
      System.out.println(json);
      return mapper.readValue(json, Counter.class);
    }

    private static Counter throughGson(Counter original) {
      Gson withTransients = new GsonBuilder().excludeFieldsWithModifiers(Modifier.STATIC).create();
      String json = withTransients.toJson(original);
      System.out.println(json);
      return withTransients.fromJson(json, Counter.class);
    }

    private static List<Counter> throughKryo(Counter original) {
      Kryo kryo = new Kryo();
      FieldSerializer.FieldSerializerConfig everyField =
          new FieldSerializer.FieldSerializerConfig();
      everyField.setIgnoreSyntheticFields(false);
      everyField.setSerializeTransient(true);
      kryo.register(Counter.class, new FieldSerializer<>(kryo, Counter.class, everyField));
      Output out = new Output(256);
      kryo.writeObject(out, original);
      System.out.println(HexFormat.of().formatHex(out.toBytes()));
      return List.of(
          kryo.readObject(new Input(out.toBytes()), Counter.class),
          kryo.copy(original),
          kryo.copyShallow(original));
    }
  }

  @OnEveryJdk
  void formsAreTheSameAndCopiesHaveLocksOfTheirOwn(Jdk jdk) throws Exception {
    String plain = run(Jvm.on(jdk)).out();
    assertThat(plain).contains("{\"count\":42}", "lock jvm");
    Outcome rewritten = run(Jvm.on(jdk).withAgent());
    assertThat(rewritten.out()).isEqualTo(plain.replace("lock jvm", "lock agent"));
    assertThat(rewritten.warnings()).isEmpty();
  }

  private static Outcome run(Jvm jvm) throws Exception {
    return jvm.flags("-XX:TieredStopAtLevel=1")
        .classPath(Libraries.named("jackson-databind", "jackson-core", "jackson-annotations"))
        .classPath(Libraries.named("gson", "kryo", "reflectasm", "minlog", "objenesis"))
        .run(Program.class)
        .succeeded();
  }
}
