package mmq.internal.server;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import mmq.core.InputException;
import mmq.core.UnavailableException;
import mmq.internal.match.Faults;
import mmq.internal.match.Refusal;

/** The one place where a failure gets its gRPC code. */
final class Statuses {
  private Statuses() {}

  static StatusRuntimeException of(Throwable failure) {
    return code(failure).withDescription(Faults.describe(failure)).asRuntimeException();
  }

  private static Status code(Throwable failure) {
    if (failure instanceof Refusal refusal) {
      return switch (refusal.kind()) {
        case NOT_FOUND -> Status.NOT_FOUND;
        case WRONG_KEY -> Status.PERMISSION_DENIED;
        case WRONG_STATE -> Status.FAILED_PRECONDITION;
        case TAKEN -> Status.ALREADY_EXISTS;
        case LIMIT -> Status.RESOURCE_EXHAUSTED;
      };
    } else if (failure instanceof InputException) {
      return Status.INVALID_ARGUMENT;
    }
    return failure instanceof UnavailableException ? Status.FAILED_PRECONDITION : Status.INTERNAL;
  }
}
