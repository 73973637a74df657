package mmq.internal.client;

/** An agent broke the contract of {@link mmq.agent.Agent}. The message is one line. */
public final class AgentException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public AgentException(String message) {
    super(message);
  }
}
