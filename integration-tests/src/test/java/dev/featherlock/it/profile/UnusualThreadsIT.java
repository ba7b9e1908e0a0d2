package dev.featherlock.it.profile;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.featherlock.it.harness.Jdk;
import dev.featherlock.it.harness.Jvm;
import dev.featherlock.it.harness.OnEveryJdk;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.Map;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.io.TempDir;

/** The profiler measures threads of any class and origin, and leaves no trace of itself in them. */
class UnusualThreadsIT {
  @TempDir private Path folder;

  @OnEveryJdk
  void aThreadIsSampledWhateverItOverridesAndWhoeverStartsIt(Jdk jdk) throws Exception {
    Path file = folder.resolve("report.json");
    assertThat(Jvm.on(jdk).withAgent("report=" + file).run(Overriding.class).succeeded().out())
        .doesNotContain("asked for its state");
    JsonNode table =
        MonitorWaitsIT.lock(new ObjectMapper().readTree(file.toFile()), "java.util.Hashtable");
    assertThat(table.at("/blocked/count").asInt()).isEqualTo(1);
  }

  @OnEveryJdk
  void aRecordingShowsNoExceptionForTheStacksThatAreTaken(Jdk jdk) throws Exception {
    Path file = folder.resolve("own.jfr");
    Jvm.on(jdk).withAgent("metrics=on").run(Recorded.class, file.toString()).succeeded();
    assertThat(RecordingFile.readAllEvents(file))
        .filteredOn(event -> event.hasField("thrownClass"))
        .map(event -> event.getClass("thrownClass").getName())
        .doesNotContain("java.lang.Throwable")
        .noneMatch(name -> name.contains("featherlock"));
  }

  /** The recorder starts its threads with a lock held that the agent's own recording needs. */
  @OnEveryJdk
  void theRecordersOwnThreadsDoNotWaitForTheAgentsRecording(Jdk jdk) throws Exception {
    Jvm jvm = Jvm.on(jdk).withAgent("metrics=on", "jfr=on");
    assertThat(jvm.run(RecordsFirst.class).succeeded().lines())
        .containsExactly("no sampling thread yet");
  }

  static final class RecordsFirst {
    public static void main(String[] args) {
      try (Recording recording = new Recording()) {
        recording.start();
        boolean started =
            Thread.getAllStackTraces().keySet().stream()
                .anyMatch(thread -> thread.getName().equals("featherlock-watcher"));
        System.out.println(started ? "sampling thread" : "no sampling thread yet");
      }
    }
  }

  /** Holds the map's lock until the given thread, which it starts, has long been blocked on it. */
  private static void keepWaiting(Map<String, String> map, Runnable start, long millis)
      throws InterruptedException {
    synchronized (map) {
      start.run();
      Thread.sleep(millis);
    }
  }

  static final class Overriding extends Thread {
    private Overriding(Runnable task) {
      super(task);
    }

    @SuppressWarnings("JdkObsolete") // Its methods are synchronized.
    public static void main(String[] args) throws InterruptedException {
      Map<String, String> table = new Hashtable<>();
      Thread waiter = new Overriding(() -> table.put("key", "value"));
      ThreadGroup system = Thread.currentThread().getThreadGroup().getParent();
      keepWaiting(table, new Thread(system, waiter::start)::start, 2_000);
      waiter.join();
    }

    @Override
    public long getId() {
      return 4711;
    }

    @Override
    public State getState() {
      System.out.println("asked for its state");
      return super.getState();
    }
  }

  static final class Recorded {
    public static void main(String[] args) throws Exception {
      try (Recording recording = new Recording()) {
        recording.enable("jdk.JavaExceptionThrow");
        recording.start();
        Map<String, String> map = Collections.synchronizedMap(new HashMap<>());
        for (int i = 0; i < 3; i++) {
          Thread waiter = new Thread(() -> map.put("key", "value"));
          keepWaiting(map, waiter::start, 100);
          waiter.join();
        }
        recording.dump(Path.of(args[0]));
      }
    }
  }
}
