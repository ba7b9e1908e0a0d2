package dev.featherlock.agent.internal.report;

import static dev.featherlock.agent.internal.report.Words.count;
import static dev.featherlock.agent.internal.report.Words.mark;
import static dev.featherlock.agent.internal.report.Words.percent;
import static dev.featherlock.agent.internal.report.Words.place;
import static dev.featherlock.agent.internal.report.Words.time;

import dev.featherlock.agent.internal.options.Printable;
import dev.featherlock.agent.internal.profile.Stall;
import dev.featherlock.runtime.internal.snapshot.Counts;
import dev.featherlock.runtime.internal.snapshot.Durations;
import dev.featherlock.runtime.internal.snapshot.SiteCounts;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** Writes a report for a terminal or a log. Names come last on a line, so columns stay aligned. */
final class TextReport {
  private static final int MAX_ROWS = 20;
  private static final int MAX_SITES = 5;
  private static final int BAR_WIDTH = 40;
  private static final int LINE_WIDTH = 100;

  private final StringBuilder text = new StringBuilder();
  private final Report report;

  private TextReport(Report report) {
    this.report = report;
  }

  static String render(Report report) {
    TextReport writer = new TextReport(report);
    writer.summary();
    writer.findings();
    writer.stalls();
    writer.paths();
    writer.locks();
    writer.distribution();
    writer.method();
    return writer.text.toString();
  }

  private void summary() {
    Report.Run run = report.run();
    Counts total = report.total();
    line("Featherlock " + report.agent().version() + " lock report for " + run.program());
    line("PID " + run.pid() + ", Java " + run.javaVersion() + ", " + run.writtenAt());
    line("algorithm=" + report.agent().algorithm() + ", storage=" + report.agent().storage());
    line("");
    line("Measured for     " + time(run.measured().toNanos()));
    line("Acquisitions     " + count(total.acquisitions()));
    line("Owner locality   " + percent(report.locality()));
    line("Blocked          " + time(total.blocked().totalNanos()) + mark(report.isSampled()));
    Saving saving = Saving.of(report);
    String title = report.isObserving() ? "Could be saved   " : "Time saved       ";
    String amount =
        saving.nanos() < 0
            ? "none: a loss of about " + time(-saving.nanos())
            : (report.isObserving() ? "up to " : "about ") + time(saving.nanos());
    line(title + amount + (saving.doubts().isEmpty() ? "" : " (not to be trusted: see below)"));
  }

  private void stalls() {
    section("Blocked now (longest wait, threads)", report.stalls(), this::stall);
  }

  private void stall(Stall stall) {
    row(
        time(stall.longestNanos()),
        count(stall.threads()),
        stall.label() + (stall.deadlock() ? ": deadlock" : ""));
    Stall.Party holder = stall.holder();
    if (holder != null) {
      row("", "", "  held by \"" + holder.name() + "\"");
      holder.stack().stream().limit(MAX_ROWS).forEach(frame -> row("", "", "    at " + frame));
    }
    for (Stall.Party waiter : stall.waiters().stream().limit(MAX_SITES).toList()) {
      row(time(waiter.nanos()), "", "  wanted by \"" + waiter.name() + "\"");
    }
  }

  private void findings() {
    section(
        "Worth a look",
        Finding.in(report),
        finding -> {
          line("  " + finding.subject());
          paragraph("    ", finding.text());
        });
  }

  private void paths() {
    Counts total = report.total();
    heading("How acquisitions were served");
    bar("reserved", total.reserved(), total.acquisitions());
    bar("atomic", total.atomic(), total.acquisitions());
    bar("nested", total.nested(), total.acquisitions());
    bar("contended", total.contended(), total.acquisitions());
    bar("jvm", total.jvm(), total.acquisitions());
  }

  private void locks() {
    List<LockReport> counted =
        report.locks().stream()
            .filter(lock -> lock.total().acquisitions() > 0 || lock.total().blocked().count() == 0)
            .toList();
    section("Busiest locks (acquisitions, owner locality)", counted, this::busy);
    section("Most contended locks (time blocked, times)", report.contended(), this::contended);
    section(
        "Locks that stay with the JVM (acquisitions)",
        counted.stream().filter(LockReport::staysWithJvm).toList(),
        lock -> row(count(lock.total().acquisitions()), "", lock.name() + ": " + lock.reason()));
    section(
        "Object.wait (time waited, times)",
        report.locks().stream().filter(lock -> lock.counts().waited().count() > 0).toList(),
        lock -> times(lock.counts().waited(), lock.name()));
  }

  private void busy(LockReport lock) {
    acquisitions(lock.total(), lock.name());
    for (SiteCounts site : lock.sitesByAcquisitions().stream().limit(MAX_SITES).toList()) {
      acquisitions(site.counts(), "  at " + where(site));
    }
  }

  private String where(SiteCounts site) {
    String field = report.fieldOf(site);
    return place(site.location()) + (field == null ? "" : ", on " + field);
  }

  private void contended(LockReport lock) {
    times(lock.total().blocked(), lock.name() + mark(lock.isSampled()));
    for (SiteCounts site : lock.sitesByBlockedTime().stream().limit(MAX_SITES).toList()) {
      times(site.counts().blocked(), "  at " + where(site) + mark(site.isBlockedSampled()));
    }
    for (SiteCounts site : lock.culprits().stream().limit(MAX_SITES).toList()) {
      row(
          time(site.causedNanos()),
          "",
          "  caused by " + where(site) + mark(site.isCausedSampled()));
    }
  }

  private void distribution() {
    Durations blocked = report.total().blocked();
    if (blocked.count() > 0) {
      heading("How long threads were blocked");
    }
    for (Durations.Bucket bucket : blocked.buckets()) {
      if (bucket.count() > 0) {
        long bound = bucket.boundNanos();
        String name = bound == Long.MAX_VALUE ? "longer" : "<= " + time(bound);
        bar(name, bucket.count(), blocked.count());
      }
    }
  }

  private void method() {
    heading("The estimate of time saved");
    Saving saving = Saving.of(report);
    row(time(saving.gained()), "", "gained");
    saving.lost().forEach((cause, nanos) -> row(time(-nanos), "", cause));
    paragraph("  ", Saving.method(report));
    saving.doubts().forEach(doubt -> paragraph("  ", doubt));
    section("Notes", report.notes(), note -> paragraph("  ", note));
  }

  private <T> void section(String title, List<T> items, Consumer<T> writer) {
    if (!items.isEmpty()) {
      heading(title);
      items.stream().limit(MAX_ROWS).forEach(writer);
    }
    if (items.size() > MAX_ROWS) {
      line("  and " + (items.size() - MAX_ROWS) + " more, which the HTML and JSON reports list");
    }
  }

  private void acquisitions(Counts counts, String name) {
    row(count(counts.acquisitions()), percent(Report.locality(counts)), name);
  }

  private void times(Durations times, String name) {
    row(time(times.totalNanos()), count(times.count()), name);
  }

  private void bar(String name, long part, long whole) {
    double share = whole == 0 ? 0 : (double) part / whole;
    String bar = "#".repeat((int) Math.round(share * BAR_WIDTH));
    row(count(part), percent(share), String.format(Locale.ROOT, "%-11s %s", name, bar));
  }

  private void row(String first, String second, String rest) {
    line(String.format(Locale.ROOT, "%17s %11s  %s", first, second, rest).stripTrailing());
  }

  private void heading(String title) {
    line("");
    line(title);
  }

  private void paragraph(String indent, String words) {
    String rest = words;
    while (indent.length() + rest.length() > LINE_WIDTH) {
      int space = rest.lastIndexOf(' ', LINE_WIDTH - indent.length());
      int cut = space > 0 ? space : rest.indexOf(' ');
      if (cut < 0) {
        break;
      }
      line(indent + rest.substring(0, cut));
      rest = rest.substring(cut + 1);
    }
    line(indent + rest);
  }

  private void line(String line) {
    text.append(Printable.of(line)).append('\n');
  }
}
