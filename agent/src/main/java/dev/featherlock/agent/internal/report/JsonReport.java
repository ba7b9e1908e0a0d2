package dev.featherlock.agent.internal.report;

import com.google.gson.stream.JsonWriter;
import dev.featherlock.agent.internal.profile.Stall;
import dev.featherlock.runtime.internal.snapshot.ClassCounts.Changes;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** Writes a report as JSON. Within a version, members may be added but never changed. */
final class JsonReport {
  private static final int VERSION = 1;
  private static final double LOCALITY_STEPS = 1e6;

  private final JsonWriter json;

  private JsonReport(JsonWriter json) {
    this.json = json;
  }

  /** No character of the result has a meaning in HTML, outside JSON's own quotes. */
  static String render(Report report, String indent) {
    StringWriter text = new StringWriter();
    try (JsonWriter json = new JsonWriter(text)) {
      json.setHtmlSafe(true);
      json.setIndent(indent);
      new JsonReport(json).write(report);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text + "\n";
  }

  private void write(Report report) throws IOException {
    json.beginObject().name("formatVersion").value(VERSION);
    header(report);
    json.name("total").beginObject();
    paths(report.total());
    locality(report.locality());
    durations("blocked", report.total().blocked());
    json.name("sampled").value(report.isSampled()).endObject();
    saving(report);
    json.name("findings").beginArray();
    for (Finding finding : Finding.in(report)) {
      json.beginObject().name("kind").value(finding.kind());
      json.name("subject").value(finding.subject()).name("text").value(finding.text()).endObject();
    }
    json.endArray().name("notes").beginArray();
    for (String note : report.notes()) {
      json.value(note);
    }
    json.endArray().name("locks").beginArray();
    for (LockReport lock : report.locks()) {
      lock(lock, report);
    }
    json.endArray().name("stalls").beginArray();
    for (Stall stall : report.stalls()) {
      stall(stall);
    }
    json.endArray().name("stacks").beginObject();
    flames("waiters", Flames.of(report, false));
    flames("holders", Flames.of(report, true));
    json.endObject().endObject();
  }

  private void header(Report report) throws IOException {
    Report.Run run = report.run();
    json.name("writtenAt").value(run.writtenAt().toString());
    json.name("measuredNanos").value(run.measured().toNanos());
    json.name("windowed").value(run.windowed());
    json.name("jvm").beginObject().name("program").value(run.program());
    json.name("pid").value(run.pid()).name("version").value(run.javaVersion()).endObject();
    json.name("agent").beginObject().name("version").value(report.agent().version());
    json.name("algorithm").value(report.agent().algorithm());
    json.name("storage").value(report.agent().storage());
    json.name("attached").value(run.attached()).endObject();
    json.name("classes").beginObject().name("rewritten").value(report.classes().rewritten());
    json.name("leftAlone").value(report.classes().leftAlone());
    json.name("failed").value(report.classes().failed()).endObject();
  }

  private void saving(Report report) throws IOException {
    Saving saving = Saving.of(report);
    Costs costs = report.costs();
    json.name("saving").beginObject().name("nanos").value(saving.nanos());
    json.name("potential").value(report.isObserving());
    json.name("gainedNanos").value(saving.gained()).name("lostNanos").beginObject();
    for (Map.Entry<String, Long> loss : saving.lost().entrySet()) {
      json.name(loss.getKey()).value(loss.getValue());
    }
    json.endObject().name("costNanos").beginObject().name("jvm").value(costs.jvm());
    json.name("atomic").value(costs.atomic()).name("reserved").value(costs.reserved()).endObject();
    json.name("trusted").value(saving.doubts().isEmpty());
    strings("doubts", saving.doubts());
    json.name("method").value(Saving.method(report)).endObject();
  }

  private void stall(Stall stall) throws IOException {
    json.beginObject().name("class").value(stall.label()).name("deadlock").value(stall.deadlock());
    json.name("threads").value(stall.threads()).name("holder");
    Stall.Party holder = stall.holder();
    if (holder == null) {
      json.nullValue();
    } else {
      party(holder).endObject();
    }
    json.name("waiters").beginArray();
    for (Stall.Party waiter : stall.waiters()) {
      party(waiter).name("nanos").value(waiter.nanos()).endObject();
    }
    json.endArray().endObject();
  }

  /** The JSON object is left open, so that the caller can add members. */
  private JsonWriter party(Stall.Party thread) throws IOException {
    json.beginObject().name("name").value(thread.name()).name("id").value(thread.id());
    strings("stack", thread.stack());
    return json;
  }

  private void flames(String name, List<Flames.Flame> flames) throws IOException {
    json.name(name).beginArray();
    for (Flames.Flame flame : flames) {
      json.beginObject().name("nanos").value(flame.nanos());
      strings("frames", flame.frames());
      json.endObject();
    }
    json.endArray();
  }

  private void strings(String name, List<String> strings) throws IOException {
    json.name(name).beginArray();
    for (String each : strings) {
      json.value(each);
    }
    json.endArray();
  }

  private void lock(LockReport lock, Report report) throws IOException {
    json.beginObject().name("class").value(lock.name());
    json.name("custody").value(lock.custody().word()).name("reason").value(lock.reason());
    counts(lock.total());
    json.name("sampled").value(lock.isSampled());
    durations("waited", lock.counts().waited());
    Optional<Changes> changes = lock.counts().changes();
    json.name("revocations").value(changes.map(Changes::revocations).orElse(null));
    json.name("inflations").value(changes.map(Changes::inflations).orElse(null));
    json.name("deflations").value(changes.map(Changes::deflations).orElse(null));
    json.name("savedNanos").value(Saving.nanos(lock, report));
    json.name("sites").beginArray();
    for (SiteCounts site : lock.sitesByAcquisitions()) {
      int line = site.location().line();
      json.beginObject().name("class").value(site.location().className());
      json.name("method").value(site.location().methodName());
      json.name("line").value(line > 0 ? Integer.valueOf(line) : null);
      json.name("lock").value(report.fieldOf(site)).name("causedNanos").value(site.causedNanos());
      counts(site.counts());
      json.name("sampled").value(site.isBlockedSampled());
      json.name("causedSampled").value(site.isCausedSampled());
      json.endObject();
    }
    json.endArray().endObject();
  }

  private void counts(Counts counts) throws IOException {
    paths(counts);
    json.name("handovers");
    if (counts.handovers().isPresent()) {
      json.value(counts.handovers().getAsLong());
    } else {
      json.nullValue();
    }
    locality(Report.locality(counts));
    durations("blocked", counts.blocked());
  }

  private void paths(Counts counts) throws IOException {
    json.name("acquisitions").value(counts.acquisitions());
    json.name("paths").beginObject().name("reserved").value(counts.reserved());
    json.name("atomic").value(counts.atomic()).name("nested").value(counts.nested());
    json.name("contended").value(counts.contended()).name("jvm").value(counts.jvm()).endObject();
  }

  private void locality(OptionalDouble share) throws IOException {
    json.name("locality");
    if (share.isPresent()) {
      json.value(Math.round(share.getAsDouble() * LOCALITY_STEPS) / LOCALITY_STEPS);
    } else {
      json.nullValue();
    }
  }

  private void durations(String name, Durations times) throws IOException {
    json.name(name).beginObject().name("count").value(times.count());
    json.name("totalNanos").value(times.totalNanos()).name("maxNanos").value(times.maxNanos());
    json.name("buckets").beginArray();
    for (Durations.Bucket bucket : times.buckets()) {
      if (bucket.count() > 0) {
        long bound = bucket.boundNanos();
        json.beginObject().name("upToNanos");
        json.value(bound == Long.MAX_VALUE ? null : Long.valueOf(bound));
        json.name("count").value(bucket.count());
        json.name("totalNanos").value(bucket.totalNanos()).endObject();
      }
    }
    json.endArray().endObject();
  }
}
