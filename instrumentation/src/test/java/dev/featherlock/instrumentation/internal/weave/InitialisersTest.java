package dev.featherlock.instrumentation.internal.weave;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.instrumentation.internal.rewrite.JdkPatcher;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class InitialisersTest {
  private static final Pattern NAME =
      Pattern.compile("(dev/featherlock/instrumentation|org/objectweb/asm)/[\\w/$]+");

  /** A weaver and the patches cannot be set up without running these. */
  private static final List<String> AT_START =
      List.of(
          "JdkClasses",
          "RewriteCache",
          "Eligibility",
          "Scope",
          "Storage",
          "JdkPatch",
          "Initialisers");

  @Test
  void everyInitialiserThatWeavingCanReachIsListed() throws IOException {
    Set<String> reached = withInitialisers(Weaver.class, JdkPatcher.class);
    reached.removeIf(name -> AT_START.contains(name.replaceAll(".*\\.|\\$\\d+", "")));
    Set<String> listed = new TreeSet<>(Initialisers.OF_PLANNING);
    listed.addAll(Initialisers.OF_REWRITER);
    assertThat(listed).containsExactlyInAnyOrderElementsOf(reached);
  }

  /** Follows the names in class files from these classes on. */
  private static Set<String> withInitialisers(Class<?>... roots) throws IOException {
    Deque<String> left = new ArrayDeque<>();
    for (Class<?> root : roots) {
      left.add(root.getName().replace('.', '/'));
    }
    Set<String> seen = new HashSet<>(left);
    Set<String> found = new TreeSet<>();
    for (String name; (name = left.poll()) != null; ) {
      try (InputStream in = ClassLoader.getSystemResourceAsStream(name + ".class")) {
        String classFile = in == null ? "" : new String(in.readAllBytes(), ISO_8859_1);
        if (classFile.contains("<clinit>")) {
          found.add(name.replace('/', '.'));
        }
        for (Matcher names = NAME.matcher(classFile); names.find(); ) {
          if (seen.add(names.group())) {
            left.add(names.group());
          }
        }
      }
    }
    return found;
  }
}
