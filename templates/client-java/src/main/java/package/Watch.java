package {{{ .package }}};

import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Changes in commit order, each once. It reconnects by itself, and throws only when trying again cannot help.
 * One thread may read it, and any may close it.
 */
public final class Watch<T> implements Iterable<T>, AutoCloseable {
  /** Failures that time may mend. OUT_OF_RANGE is not one: the changes that were missed are gone. */
  private static final Set<Code> PASSING = EnumSet.of(Code.OK, Code.ABORTED, Code.CANCELLED,
      Code.DEADLINE_EXCEEDED, Code.INTERNAL, Code.RESOURCE_EXHAUSTED, Code.UNAVAILABLE, Code.UNKNOWN);
  private static final Metadata.Key<String> START =
      Metadata.Key.of("{{{ .model.cursorHeader }}}", Metadata.ASCII_STRING_MARSHALLER);
  private static final long FIRST_DELAY_MS = 100;
  private static final long MAX_DELAY_MS = 5_000;

  /** Begins a call from a cursor. */
  interface Starter<T> extends BiFunction<String, ClientCall.Listener<T>, ClientCall<?, T>> {}

  private final CountDownLatch closed = new CountDownLatch(1);
  private final ManagedChannel channel;
  private final Starter<T> starter;
  private final Function<T, String> cursorOf;
  private final Duration timeout;
  private volatile ClientCall<?, T> call;
  private volatile String cursor;
  /** What the open call has heard, or null between calls. */
  private BlockingQueue<Object> events;
  /** A change that has been received, and not yet handed out. */
  private T ahead;

  Watch(ManagedChannel channel, Starter<T> starter, Function<T, String> cursorOf, String cursor, Duration timeout) {
    this.channel = channel;
    this.starter = starter;
    this.cursorOf = cursorOf;
    this.cursor = cursor;
    this.timeout = timeout;
    try {
      // The first connection is not tried again, so that a wrong address or token shows at once.
      open();
    } catch (InterruptedException cause) {
      throw interrupted(cause);
    }
  }

  /** Where the watch stands. Keep it to go on from there in a later run. */
  public String cursor() {
    return cursor;
  }

  /** Goes on from {@link #cursor}. Its {@code hasNext} waits for a change, and is false once the watch is closed. */
  @Override
  public Iterator<T> iterator() {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        try {
          ahead = ahead == null ? receive() : ahead;
          return ahead != null;
        } catch (InterruptedException cause) {
          throw interrupted(cause);
        }
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        T change = ahead;
        ahead = null;
        cursor = cursorOf.apply(change);
        return change;
      }
    };
  }

  @Override
  public void close() {
    closed.countDown();
    cancel();
  }

  @SuppressWarnings("unchecked")
  private T receive() throws InterruptedException {
    for (long delay = FIRST_DELAY_MS; !isClosed(); delay = Math.min(2 * delay, MAX_DELAY_MS)) {
      try {
        if (events == null) {
          channel.resetConnectBackoff();
          open();
        }
        Object event = events.take();
        if (event instanceof StatusRuntimeException) {
          throw (StatusRuntimeException) event;
        }
        request();
        return (T) event;
      } catch (StatusRuntimeException error) {
        Code code = error.getStatus().getCode();
        // A token that expires under an open stream may have a successor.
        boolean hasExpired = code == Code.UNAUTHENTICATED && events != null;
        events = null;
        if (!PASSING.contains(code) && !hasExpired) {
          throw error;
        }
      }
      closed.await(ThreadLocalRandom.current().nextLong(delay / 2, delay), TimeUnit.MILLISECONDS);
    }
    return null;
  }

  private void open() throws InterruptedException {
    BlockingQueue<Object> heard = new LinkedBlockingQueue<>();
    call = starter.apply(cursor, new ClientCall.Listener<>() {
      @Override
      public void onHeaders(Metadata headers) {
        heard.add(headers);
      }

      @Override
      public void onMessage(T change) {
        heard.add(change);
      }

      @Override
      public void onClose(Status status, Metadata trailers) {
        heard.add(status.asRuntimeException(trailers));
      }
    });
    request();
    Object first = heard.poll(timeout.toMillis(), TimeUnit.MILLISECONDS);
    String start = first instanceof Metadata ? ((Metadata) first).get(START) : null;
    if (start == null || isClosed()) {
      cancel();
      throw first instanceof StatusRuntimeException
          ? (StatusRuntimeException) first
          : Status.UNAVAILABLE.withDescription("The stream did not say where it starts.").asRuntimeException();
    }
    cursor = start;
    events = heard;
  }

  /** One change at a time, so that a slow reader holds the server back and not a growing queue. */
  private synchronized void request() {
    call.request(1);
  }

  private synchronized void cancel() {
    call.cancel("The watch was closed.", null);
  }

  private boolean isClosed() {
    return closed.getCount() == 0 || channel.isShutdown();
  }

  private StatusRuntimeException interrupted(InterruptedException cause) {
    close();
    Thread.currentThread().interrupt();
    return Status.CANCELLED.withDescription("The thread was interrupted.").withCause(cause).asRuntimeException();
  }
}
