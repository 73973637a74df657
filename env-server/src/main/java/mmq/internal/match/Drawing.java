package mmq.internal.match;

import java.util.List;
import mmq.task.Shape;
import mmq.task.Stage;

/** One lane at one moment. */
public record Drawing(Stage stage, List<Shape> shapes) {}
