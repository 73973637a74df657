package mmq.internal.client;

import mmq.internal.cli.Failure;

/** An agent broke the contract of {@link mmq.agent.Agent}. The message is one line. */
public final class AgentException extends Failure {
  private static final long serialVersionUID = 1L;

  public AgentException(String message) {
    super(message);
  }
}
