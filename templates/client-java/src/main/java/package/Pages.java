package {{{ .package }}};

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** The items of every page. Pages are fetched as they are needed, and each loop starts at the first. */
public final class Pages<T> implements Iterable<T> {
  private final Function<String, Page<T>> fetch;

  Pages(Function<String, Page<T>> fetch) {
    this.fetch = fetch;
  }

  @Override
  public Iterator<T> iterator() {
    return new Iterator<>() {
      private Iterator<T> items = Collections.emptyIterator();
      /** Null after the last page. */
      private String token = "";

      @Override
      public boolean hasNext() {
        while (!items.hasNext() && token != null) {
          Page<T> page = fetch.apply(token);
          items = page.items.iterator();
          token = page.nextToken.isEmpty() ? null : page.nextToken;
        }
        return items.hasNext();
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return items.next();
      }
    };
  }

  public Stream<T> stream() {
    return StreamSupport.stream(spliterator(), false);
  }

  static final class Page<T> {
    final List<T> items;
    final String nextToken;

    Page(List<T> items, String nextToken) {
      this.items = items;
      this.nextToken = nextToken;
    }
  }
}
