package io.spiketau.internal.send.remote;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.spiketau.internal.rules.Destination.Endpoint;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import org.zeromq.ZMonitor;

/**
 * Exchanges requests and replies with Open Ephys's Network Events plugin, on one thread. A request
 * is never queued for a later connection. An exception's message names the cause and the fix.
 */
public final class NetworkEventsClient implements AutoCloseable {
  private static final int REPLY_WITHIN_MS = 500;
  private static final long BETWEEN_TRIES_NANOS = MILLISECONDS.toNanos(1);

  private final Endpoint endpoint;
  private @Nullable ZContext context;
  private ZMQ.@Nullable Socket socket;

  /** JeroMQ accepts a message before the handshake, and loses it if the handshake stalls. */
  private AtomicBoolean handshakeDone = new AtomicBoolean();

  public NetworkEventsClient(Endpoint endpoint) {
    this.endpoint = endpoint;
  }

  /** Connects in the background, and throws if the plugin is not on the port now. */
  public void connect() throws IOException {
    socket();
    ZmqPeer peer = ZmqPeer.at(endpoint);
    if (peer != ZmqPeer.REPLIER) {
      throw new IOException(advice(peer));
    }
  }

  /** After a request that got no reply, this begins a new connection. */
  public boolean isConnected() throws IOException {
    socket();
    return handshakeDone.get();
  }

  /** Sends a request that does no harm if it is late, and returns the reply. */
  public String ask(String request) throws IOException {
    long deadlineNanos = System.nanoTime() + MILLISECONDS.toNanos(REPLY_WITHIN_MS);
    if (!sendIf(request, () -> System.nanoTime() - deadlineNanos < 0)) {
      throw diagnoseSilence();
    }
    return reply();
  }

  /**
   * Waits for a live connection while {@code mayLeave} holds, and returns whether the request is on
   * one. If it is not, it never leaves.
   */
  public boolean sendIf(String request, BooleanSupplier mayLeave) throws IOException {
    ZMQ.Socket open = socket();
    while (!handshakeDone.get() || !open.send(request, ZMQ.DONTWAIT)) {
      LockSupport.parkNanos(BETWEEN_TRIES_NANOS);
      if (!mayLeave.getAsBoolean()) {
        return false;
      }
    }
    return true;
  }

  /** Looks at the port, which can take a second, to say why the plugin does not answer. */
  public IOException diagnoseSilence() {
    return new IOException(advice(ZmqPeer.at(endpoint)));
  }

  public String reply() throws IOException {
    ZMQ.Socket asked = socket();
    String reply = asked.recvStr();
    if (reply == null || asked.hasReceiveMore()) {
      // A REQ socket cannot send again before its reply, and closing it drops what has not left.
      asked.close();
      socket = null;
      throw diagnoseSilence();
    }
    return reply;
  }

  @Override
  public void close() {
    if (context != null) {
      context.close();
    }
  }

  private ZMQ.Socket socket() throws IOException {
    if (socket != null) {
      return socket;
    }
    if (context == null) {
      context = new ZContext();
    }
    ZMQ.Socket opened = context.createSocket(SocketType.REQ);
    // Without this, an "on" would wait for the GUI to start, and fire then.
    opened.setImmediate(false);
    AtomicBoolean done = new AtomicBoolean();
    opened.setEventHook(
        event -> done.set(event.getEvent() == ZMonitor.Event.HANDSHAKE_PROTOCOL),
        ZMQ.EVENT_HANDSHAKE_PROTOCOL | ZMQ.EVENT_DISCONNECTED);
    handshakeDone = done;
    opened.setReceiveTimeOut(REPLY_WITHIN_MS);
    opened.setMaxMsgSize(64 << 10);
    ZmqPeer.connect(opened, endpoint);
    socket = opened;
    return opened;
  }

  private static String advice(ZmqPeer peer) {
    return switch (peer) {
      case NOTHING -> "nothing listens on this port; add Network Events to the GUI's signal chain";
      case PUBLISHER ->
          "the ZMQ Interface plugin has this port, since both plugins ask for 5556; type another,"
              + " such as 5566, into Network Events and into the rule";
      case REPLIER -> "Network Events did not answer in time; see if the GUI hangs";
      case OTHER -> "this port does not answer as Network Events does; give the one that it shows";
    };
  }
}
