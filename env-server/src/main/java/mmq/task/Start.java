package mmq.task;

/**
 * The "start" object of an episode file. Each method throws {@link mmq.core.InputException}, naming
 * the field, if it is missing or has another shape. A field that the world does not ask for is an
 * error too. Only mmq implements this interface, so it may gain methods.
 */
public interface Start {
  double[] vector(String field, int size);

  double[][] matrix(String field, int rows, int columns);
}
