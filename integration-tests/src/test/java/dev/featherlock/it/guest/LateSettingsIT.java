package dev.featherlock.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import dev.featherlock.it.metrics.Http;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Security;
import java.util.List;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;

/** What the JDK reads only once is still the application's to set in {@code main}. */
class LateSettingsIT {
  /** The parts of the JDK that read a setting, or look for a provider, as they initialise. */
  private static final String READERS =
      "java/net/(Inet|Socket|ServerSocket|Proxy).*|sun/net/(?!www|util).*|sun/nio/ch/(?!DirectBuffer).*"
          + "|java/security/(Security|SecureRandom|Policy)|sun/security/jca/.*|javax/.*"
          + "|java/util/(logging/.*|TimeZone|Currency|concurrent/ForkJoinPool)"
          + "|sun/util/(locale/provider|logging|cldr)/.*|jdk/internal/logger/.*"
          + "|java/io/(ObjectInputFilter.*|File\\$TempDirectory)|java/nio/file/TempFileHelper"
          + "|java/lang/(ProcessImpl|VirtualThread)|java/time/zone/ZoneRulesProvider"
          + "|java/util/concurrent/ThreadLocalRandom";

  @TempDir Path folder;

  static final class Empty {
    public static void main(String[] args) {
      Runtime.getRuntime().halt(0);
    }
  }

  /** Sets what a socket makes the JDK read at once, and the time zone when it is told to. */
  static final class Setter {
    public static void main(String[] args) throws IOException {
      System.setProperty("jdk.net.hosts.file", args[0]);
      System.setProperty("java.security.properties", args[1]);
      InetAddress loopback = InetAddress.getLoopbackAddress();
      int unused = System.in.read();
      System.setProperty("user.timezone", "Pacific/Chatham");
      InetAddress late = InetAddress.getAllByName("late.invalid")[0];
      System.out.println(late.equals(loopback) ? "loopback" : late.getHostAddress());
      System.out.println(Security.getProperty("late") + " " + TimeZone.getDefault().getID());
    }
  }

  static final class ScrapesItself {
    public static void main(String[] args) throws IOException {
      try (Socket socket =
          new Socket(InetAddress.getLoopbackAddress(), Integer.parseInt(args[0]))) {
        socket.getOutputStream().write("GET / HTTP/1.0\n\n".getBytes(StandardCharsets.US_ASCII));
        InputStreamReader in =
            new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8);
        System.out.println(new BufferedReader(in).readLine());
      }
    }
  }

  @OnEveryJdk
  void nothingThatReadsASettingIsInitialisedBeforeMain(Jdk jdk) throws Exception {
    Set<String> added =
        initialised(
            Jvm.on(jdk)
                .withAgent("metrics.port=0", "exclude=a", "report=" + folder.resolve("%p-%t.txt")));
    added.removeAll(initialised(Jvm.on(jdk).flags("--add-modules=java.instrument")));

    assertThat(added).isNotEmpty().filteredOn(name -> name.matches(READERS)).isEmpty();
  }

  @OnEveryJdk
  void mainsSettingsCountWhileThePortIsServed(Jdk jdk) throws Exception {
    Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.9 late.invalid\n");
    Path security = Files.writeString(folder.resolve("extra.security"), "late=set\n");
    try (RunningJvm jvm =
        Jvm.on(jdk)
            .withAgent("metrics.port=0")
            .start(Setter.class, hosts.toString(), security.toString())) {
      for (String path : List.of("/metrics", "/", "/report.json", "/report.txt")) {
        assertThat(Http.send("GET", Http.portOf(jvm), path).statusCode()).isEqualTo(200);
      }

      assertThat(jvm.awaitExit().succeeded().lines())
          .containsExactly("127.0.0.9", "set Pacific/Chatham");
    }
  }

  @OnEveryJdk
  void anApplicationFindsItsOwnPortOpenAtOnce(Jdk jdk) throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Outcome outcome =
        Jvm.on(jdk).withAgent("metrics.port=127.0.0.1:" + port).run(ScrapesItself.class, "" + port);

    assertThat(outcome.succeeded().lines()).containsExactly("HTTP/1.1 200 OK");
  }

  private Set<String> initialised(Jvm jvm) throws Exception {
    Path log = Files.createTempDirectory(folder, "log").resolve("classes.txt");
    jvm.flags("-Xlog:class+init=info:file=" + log + "::filecount=0", "-Djava.io.tmpdir=" + folder)
        .run(Empty.class)
        .succeeded();
    Set<String> names = new TreeSet<>();
    Pattern.compile("Initializing '([^']+)'")
        .matcher(Files.readString(log))
        .results()
        .forEach(match -> names.add(match.group(1)));
    return names;
  }
}
