package dev.featherlock.examples.demo;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.xmlbeans.XmlCursor;
import org.apache.xmlbeans.XmlException;
import org.apache.xmlbeans.XmlObject;

/**
 * The application: it counts the elements and letters of a catalogue with Apache XMLBeans, which
 * takes a lock at every step. It uses nothing of Featherlock.
 */
public final class CatalogueReader {
  private static final int BOOKS = 3_000;

  private CatalogueReader() {}

  /**
   * Counts again and again for some milliseconds. Prints the count and the median nanoseconds of
   * the later half of the rounds, and then the page at an address, if one is given.
   */
  public static void main(String[] args) throws XmlException, IOException {
    System.setProperty("log4j2.statusLoggerLevel", "OFF");
    XmlObject catalogue = XmlObject.Factory.parse(catalogue());
    long deadline = System.nanoTime() + Duration.ofMillis(Long.parseLong(args[0])).toNanos();
    List<Long> nanos = new ArrayList<>();
    long count;
    do {
      long start = System.nanoTime();
      count = count(catalogue);
      nanos.add(System.nanoTime() - start);
    } while (System.nanoTime() - deadline < 0);

    List<Long> warm = nanos.stream().skip(nanos.size() / 2).sorted().toList();
    System.out.println(count + " " + warm.get(warm.size() / 2));
    if (args.length > 1) {
      try (InputStream page =
          URI.create(args[1]).toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
        page.transferTo(System.out);
      }
    }
  }

  private static String catalogue() {
    StringBuilder xml = new StringBuilder("<catalogue>");
    for (int book = 0; book < BOOKS; book++) {
      xml.append("<book id='").append(book).append("'><title>Volume ").append(book);
      xml.append("</title><stock><shelf>").append(book % 40).append("</shelf></stock></book>");
    }
    return xml.append("</catalogue>").toString();
  }

  private static long count(XmlObject document) {
    long count = 0;
    try (XmlCursor cursor = document.newCursor()) {
      for (; !cursor.isEnddoc(); cursor.toNextToken()) {
        if (cursor.isText()) {
          count += cursor.getChars().length();
        } else if (cursor.isStart()) {
          count++;
        }
      }
    }
    return count;
  }
}
