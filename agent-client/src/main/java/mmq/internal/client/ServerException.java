package mmq.internal.client;

import mmq.internal.cli.Failure;

/** The server is gone, or has ended the match before its time. The message is one line. */
public final class ServerException extends Failure {
  private static final long serialVersionUID = 1L;

  ServerException(String message) {
    super(message);
  }

  ServerException(String message, Throwable cause) {
    super(message, cause);
  }
}
