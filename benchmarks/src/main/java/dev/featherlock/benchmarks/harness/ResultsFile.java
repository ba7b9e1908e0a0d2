package dev.featherlock.benchmarks.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.csv.CSVRecord;

/** An experiment's results as CSV, with one line for each JVM that was run. */
public record ResultsFile(Path file) {
  private static final CSVFormat FORMAT =
      CSVFormat.DEFAULT
          .builder()
          .setRecordSeparator('\n')
          .setHeader("jdk", "row", "variant", "outcome", "figures", "conditions")
          .get();

  /** The saved results; none if there is no file yet. */
  public Results load() throws IOException {
    if (!Files.exists(file)) {
      return Results.NONE;
    }
    try (CSVParser lines =
        FORMAT.builder().setSkipHeaderRecord(true).get().parse(Files.newBufferedReader(file))) {
      return new Results(lines.stream().map(ResultsFile::toRun).toList());
    } catch (IllegalArgumentException | UncheckedIOException e) {
      throw new IOException(file + " is not a file of results: " + e.getMessage(), e);
    }
  }

  /** Saves newer runs in place of the older ones of their cells. An interruption loses nothing. */
  public void update(Results newer) throws IOException {
    Results all = load().updatedWith(newer);
    Path draft = file.toAbsolutePath().resolveSibling(file.getFileName() + ".tmp");
    Files.createDirectories(Objects.requireNonNull(draft.getParent()));
    try (CSVPrinter lines = FORMAT.print(draft, StandardCharsets.UTF_8)) {
      for (Run run : all.runs()) {
        String figures =
            run.figures().entrySet().stream()
                .map(figure -> figure.getKey() + "=" + figure.getValue())
                .collect(Collectors.joining(" "));
        lines.printRecord(
            run.jdk(), run.row(), run.variant(), run.outcome(), figures, run.conditions());
      }
    }
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private static Run toRun(CSVRecord line) {
    return new Run(
        Integer.parseInt(line.get("jdk")),
        line.get("row"),
        line.get("variant"),
        Outcome.valueOf(line.get("outcome")),
        Run.parseFigures(Stream.of(line.get("figures").split(" "))),
        line.get("conditions"));
  }
}
