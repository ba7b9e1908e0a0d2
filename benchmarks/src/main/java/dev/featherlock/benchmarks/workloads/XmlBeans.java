package dev.featherlock.benchmarks.workloads;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.xmlbeans.XmlCursor;
import org.apache.xmlbeans.XmlException;
import org.apache.xmlbeans.XmlObject;

/** A walk over a spreadsheet's XML with XMLBeans, which locks the document at each step. */
final class XmlBeans implements Workload {
  private static final int ROWS = 1_000;
  private static final int COLUMNS = 10;

  private final XmlObject document;

  XmlBeans() throws XmlException {
    System.setProperty("log4j2.statusLoggerLevel", "OFF");
    document =
        XmlObject.Factory.parse(
            IntStream.range(0, ROWS)
                .mapToObj(XmlBeans::row)
                .collect(Collectors.joining("", "<sheet>", "</sheet>")));
  }

  private static String row(int row) {
    return IntStream.range(0, COLUMNS)
        .mapToObj(column -> "<c t='n'><v>" + row * column + "</v></c>")
        .collect(Collectors.joining("", "<row r='" + row + "'>", "</row>"));
  }

  @Override
  public long round() {
    long characters = 0;
    try (XmlCursor cursor = document.newCursor()) {
      while (!cursor.toNextToken().isNone()) {
        if (cursor.isStart()) {
          characters += cursor.getName().getLocalPart().length();
        } else if (cursor.isText()) {
          characters += cursor.getChars().length();
        }
      }
    }
    return characters;
  }
}
