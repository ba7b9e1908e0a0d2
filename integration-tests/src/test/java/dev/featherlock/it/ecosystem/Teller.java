package dev.featherlock.it.ecosystem;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/**
 * The web application of {@link TomcatIT}. It must be top-level: HotSpot 17 can crash, with or
 * without an agent, when threads race to link a lambda in a class deployed without its nest host.
 */
public final class Teller extends HttpServlet {
  static final int DEPOSITS = 100;

  private final Account account = new Account();

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (request.getRequestURI().endsWith("/deposit")) {
      for (int i = 0; i < DEPOSITS; i++) {
        Account.withClass(() -> {});
        account.withJournal(() -> {});
        account.deposit(1);
      }
    } else if (request.getRequestURI().endsWith("/locks")) {
      response.getWriter().print(account.whoseLocks());
    } else {
      boolean ownClasses = Account.class.getClassLoader() == getServletContext().getClassLoader();
      response.getWriter().print(ownClasses + " " + account.deposit(0));
    }
  }
}
