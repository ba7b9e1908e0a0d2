package dev.featherlock.it.metrics;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import dev.featherlock.it.harness.Outcome;
import dev.featherlock.it.harness.RunningJvm;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.LogManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EndpointIT {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  /** Chooses its log manager in {@code main}, once a line has come in, as servers do. */
  public static final class OwnLogging extends LogManager {
    /**
     * This is not the manager's class, because initialising that would initialise its superclass
     * first.
     */
    static final class Main {
      public static void main(String[] args) throws IOException {
        System.out.println(Idle.READY);
        int unused = System.in.read();
        System.setProperty("java.util.logging.manager", OwnLogging.class.getName());
        System.out.println(LogManager.getLogManager().getClass().getSimpleName());
        System.in.readAllBytes();
      }
    }
  }

  /** Prints what it can see of the endpoint. */
  static final class Surroundings {
    public static void main(String[] args) {
      System.out.println(Thread.activeCount());
      System.getProperties().stringPropertyNames().stream().sorted().forEach(System.out::println);
    }
  }

  @OnEveryJdk
  void hungClientsBlockNeitherAScrapeNorTheExit(Jdk jdk) throws Exception {
    List<Socket> hung = new ArrayList<>();
    try (RunningJvm jvm = Jvm.on(jdk).withAgent("metrics.port=0").start(Idle.class)) {
      int port = Http.portOf(jvm);
      for (int i = 0; i < 45; i++) {
        hung.add(new Socket(LOOPBACK, port));
        hung.get(i).getOutputStream().write("GET /metrics HTTP/1.1\r\nHo".getBytes(US_ASCII));
      }
      assertThat(Http.scrape(jvm).values("info")).containsExactly(1.0);
      assertThat(jvm.awaitExit().succeeded().err().lines()).hasSize(2);
    } finally {
      for (Socket socket : hung) {
        socket.close();
      }
    }
  }

  @OnEveryJdk
  void leavesLoggingAndManagementToTheApplication(Jdk jdk, @TempDir Path folder) throws Exception {
    Path loaded = folder.resolve("loaded.txt");
    Jvm command = Jvm.on(jdk).withAgent("metrics.port=0").flags("-Xlog:class+load:file=" + loaded);
    try (RunningJvm jvm = command.start(OwnLogging.Main.class)) {
      int port = Http.portOf(jvm);
      jvm.awaitOutput(Idle.READY);
      assertThat(Files.readString(loaded)).doesNotContain("io.micrometer.core");
      Http.scrape(jvm);
      assertThat(Http.send("HEAD", port, "/metrics").statusCode()).isEqualTo(200);
      assertThat(Http.send("POST", port, "/metrics").statusCode()).isEqualTo(405);
      assertThat(Http.send("GET", port, "/metric").statusCode()).isEqualTo(404);

      assertThat(jvm.awaitExit().succeeded().lines()).endsWith("OwnLogging");
      assertThat(Files.readString(loaded))
          .contains("io.micrometer.core")
          .doesNotContain("MBeanServer");
    }
  }

  @OnEveryJdk
  void leavesLoggingThatIsConfiguredAlone(Jdk jdk, @TempDir Path folder) throws Exception {
    Path configuration = Files.createFile(folder.resolve("logging.properties"));
    Jvm command =
        Jvm.on(jdk)
            .withAgent("metrics.port=0")
            .flags("-Djava.util.logging.config.file=" + configuration);
    try (RunningJvm jvm = command.start(OwnLogging.Main.class)) {
      jvm.send("");
      Http.scrape(jvm);
      assertThat(jvm.awaitExit().succeeded().lines()).endsWith("OwnLogging");
    }
  }

  @OnEveryJdk
  void addsNoPropertyAndNoThreadThatTheApplicationCounts(Jdk jdk) throws Exception {
    Outcome without = Jvm.on(jdk).withAgent().run(Surroundings.class).succeeded();
    Outcome with = Jvm.on(jdk).withAgent("metrics.port=0").run(Surroundings.class).succeeded();
    assertThat(with.lines()).isEqualTo(without.lines());
  }

  @Test
  void aBusyPortIsAWarning() throws Exception {
    try (ServerSocket busy = new ServerSocket(0, 1, LOOPBACK);
        RunningJvm jvm =
            Jvm.on(Jdk.oldest())
                .withAgent("metrics.port=" + busy.getLocalPort())
                .start(Idle.class)) {
      jvm.awaitOutput("warning.*:" + busy.getLocalPort() + ".*BindException");

      assertThat(jvm.awaitExit().succeeded().lines()).containsExactly(Idle.READY);
    }
  }

  @Test
  void aBadRequestIsToldWhy() throws Exception {
    try (RunningJvm jvm = Jvm.on(Jdk.oldest()).withAgent("metrics.port=0").start(Idle.class)) {
      int port = Http.portOf(jvm);

      assertThat(replyTo(port, "hello\r\n\r\n")).contains(" 400 ", "no HTTP/1 request");
      assertThat(replyTo(port, "GET /%x HTTP/1.1\r\n\r\n")).contains(" 400 ", "Bad path");
      assertThat(replyTo(port, "GET /" + "x".repeat(70_000))).contains(" 400 ", "past the limit");
      assertThat(replyTo(port, "\r\nGET /report.txt?a=b HTTP/1.0\n\n")).contains(" 200 ");
    }
  }

  private static String replyTo(int port, String request) throws IOException {
    try (Socket socket = new Socket(LOOPBACK, port)) {
      socket.getOutputStream().write(request.getBytes(US_ASCII));
      return new String(socket.getInputStream().readAllBytes(), US_ASCII);
    }
  }

  @Test
  void needsNoFurtherModule() throws Exception {
    Jvm command =
        Jvm.on(Jdk.newest())
            .flags("--limit-modules", "java.instrument")
            .withAgent("metrics.port=0");

    assertThat(Http.scrapeWhenIdle(command, Idle.class).values("info")).containsExactly(1.0);
  }
}
