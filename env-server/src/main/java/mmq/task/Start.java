package mmq.task;

/**
 * The "start" object of an episode file. The file is refused, naming the field, if one that the
 * world asks for is missing or has another shape, or if it has one that the world does not ask for.
 * Only mmq implements this interface, so it may gain methods.
 */
public interface Start {
  double[] vector(String field, int size);

  double[][] matrix(String field, int rows, int columns);
}
