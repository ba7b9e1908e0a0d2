package dev.featherlock.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.StringReader;
import java.util.List;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.xml.sax.InputSource;

class ChartTest {
  private static final List<String> NAMES = List.of("a<b", "c", "d", "e");
  private static final List<Series> SERIES =
      List.of(new Series("x & y", List.of(1.0, 4.0, Double.NaN, 2.0)));

  @Test
  void barsAreProportionalToTheirValues() throws Exception {
    Chart chart = new BarChart("title", NAMES, SERIES);
    String bars = "//*[@class='mark s0'][@height > 10]";

    double ratio = Double.parseDouble(query(chart, bars + "[2]/@width div " + bars + "[1]/@width"));

    assertThat(ratio).isCloseTo(4, within(0.01));
    assertThat(query(chart, "//*[@class='end']")).isEqualTo("a<b");
  }

  @Test
  void aMissingValueBreaksALine() throws Exception {
    assertThat(query(new LineChart("title", "x", NAMES, SERIES), "count(//*[@class='trace s0'])"))
        .isEqualTo("1");
  }

  @Test
  void theAxisEndsAtARoundNumberAboveEveryValue() {
    assertThat(Axis.covering(List.of(new Series("", List.of(13.0, Double.NaN)))).ticks())
        .containsExactly(0.0, 5.0, 10.0, 15.0);
  }

  private static String query(Chart chart, String path) throws XPathExpressionException {
    return XPathFactory.newDefaultInstance()
        .newXPath()
        .evaluate(path, new InputSource(new StringReader(chart.toSvg())));
  }
}
