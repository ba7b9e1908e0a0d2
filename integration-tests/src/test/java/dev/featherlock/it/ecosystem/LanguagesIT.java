package dev.featherlock.it.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.Libraries;
import dev.featherlock.it.harness.MonitorMismatches;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Locking as ECJ, Kotlin, Scala, Groovy and Clojure compile it. */
class LanguagesIT {
  private static final List<String> CLASSES =
      List.of("EcjShapes", "KotlinShapes", "ScalaShapes", "GroovyShapes", "shapes.ClojureShapes");
  private static final Path TESTS = Jvm.locationOf(Shapes.class);
  private static final Path SOURCES = TESTS.resolve("languages");

  @TempDir static Path classes;

  /** Prints whose lock each shape of each class takes, once it has thrown and been compiled. */
  static final class Program {
    public static void main(String[] args) throws ReflectiveOperationException {
      for (String name : args) {
        Shapes shapes = Class.forName(name).asSubclass(Shapes.class).getConstructor().newInstance();
        Object plain = new Object();
        Account fielded = new Account();
        System.out.println(
            String.join(
                " ",
                name,
                check(shapes, shapes::method),
                check(plain, body -> shapes.block(plain, body)),
                check(fielded, body -> shapes.block(fielded, body)),
                check(plain, body -> shapes.nested(plain, fielded, body)),
                check(fielded, body -> shapes.nested(plain, fielded, body)),
                check(plain, body -> LockCheck.require(shapes.loop(plain, body) == 2, "result"))));
      }
    }

    private static String check(Object lock, Consumer<Runnable> guard) {
      for (int i = 0; i < 1_000; i++) {
        guard.accept(() -> {});
      }
      LockCheck.warm(lock);
      try {
        guard.accept(() -> new Account().deposit(-1));
        throw new AssertionError("the exception was lost");
      } catch (IllegalArgumentException expected) {
        return LockCheck.of(lock, guard);
      }
    }
  }

  @BeforeAll
  static void compile() throws Exception {
    String out = classes.toString();
    compileWithEcj(out);
    compileKotlin(out);
    compileScala(out);
    compileGroovy(out);
    compileClojure(out);
  }

  private static void compileWithEcj(String out) throws Exception {
    compiler("ecj")
        .run(
            "org.eclipse.jdt.internal.compiler.batch.Main",
            "-17",
            "-proc:none",
            "-cp",
            TESTS.toString(),
            "-d",
            out,
            source("EcjShapes.java"))
        .succeeded();
  }

  private static void compileKotlin(String out) throws Exception {
    compiler(
            "kotlin-compiler-embeddable",
            "kotlin-build-tools-api",
            "kotlin-stdlib",
            "kotlin-script-runtime",
            "kotlin-reflect",
            "kotlinx-coroutines-core-jvm",
            "annotations")
        .run(
            "org.jetbrains.kotlin.cli.jvm.K2JVMCompiler",
            "-no-stdlib",
            "-no-reflect",
            "-cp",
            TESTS + File.pathSeparator + Libraries.jarOf("kotlin-stdlib"),
            "-d",
            out,
            source("KotlinShapes.kt"))
        .succeeded();
  }

  private static void compileScala(String out) throws Exception {
    compiler("scala-compiler", "scala-library", "scala-reflect")
        .run("scala.tools.nsc.Main", "-usejavacp", "-d", out, source("ScalaShapes.scala"))
        .succeeded();
  }

  private static void compileGroovy(String out) throws Exception {
    compiler("groovy")
        .run(
            "org.codehaus.groovy.tools.FileSystemCompiler",
            "-d",
            out,
            source("GroovyShapes.groovy"))
        .succeeded();
  }

  private static void compileClojure(String out) throws Exception {
    compiler("clojure", "spec.alpha", "core.specs.alpha")
        .classPath(SOURCES, classes)
        .flags("-Dclojure.compile.path=" + out)
        .run("clojure.lang.Compile", "shapes")
        .succeeded();
  }

  @OnEveryJdk
  void everyShapeIsTakenOverExcludesJavaAndStillCompiles(Jdk jdk) throws Exception {
    Outcome plain = run(Jvm.on(jdk));
    assertThat(plain.lines()).isEqualTo(all(LockCheck.JVM));

    Outcome rewritten = run(Jvm.on(jdk).withAgent("log=debug"));
    assertThat(rewritten.lines()).isEqualTo(all(LockCheck.AGENT));
    assertThat(rewritten.warnings()).isEmpty();
    assertThat(rewritten.err()).doesNotContain("keeps the JVM's monitors");
    assertThat(MonitorMismatches.in(plain)).containsAll(MonitorMismatches.in(rewritten));
  }

  private static List<String> all(String owner) {
    return CLASSES.stream().map(name -> name + (" " + owner).repeat(6)).toList();
  }

  private static Outcome run(Jvm jvm) throws Exception {
    return jvm.flags(
            MonitorMismatches.FLAG,
            "-XX:TieredStopAtLevel=1",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=BackgroundCompilation,*Shapes*::*,false")
        .classPath(classes)
        .classPath(Libraries.named("kotlin-stdlib", "scala-library", "groovy", "clojure"))
        .run(Program.class, CLASSES.toArray(String[]::new))
        .succeeded();
  }

  private static Jvm compiler(String... artifactIds) {
    return Jvm.on(Jdk.oldest())
        .flags("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
        .patience(Duration.ofMinutes(5))
        .classPath(Libraries.named(artifactIds))
        .classPath(TESTS);
  }

  private static String source(String name) {
    return SOURCES.resolve(name).toString();
  }
}
