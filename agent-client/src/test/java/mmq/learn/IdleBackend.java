package mmq.learn;

import java.util.Arrays;
import mmq.net.AdamState;
import mmq.net.Backend;
import mmq.net.Layers;
import mmq.net.Network;

/** Networks that give zeros and count their work, which leaves a learner's own cost to measure. */
final class IdleBackend implements Backend {
  long rowsPassed;

  @Override
  public String name() {
    return "idle";
  }

  @Override
  public String device() {
    return "cpu";
  }

  @Override
  public void close() {}

  @Override
  public Network create(Layers layers, float[] parameters) {
    return new Network() {
      private long steps;

      @Override
      public Layers layers() {
        return layers;
      }

      @Override
      public void predict(float[] inputs, int rows, float[] outputs) {
        rowsPassed += rows;
        Arrays.fill(outputs, 0, rows * layers.outputs(), 0);
      }

      @Override
      public void forward(float[] inputs, int rows, float[] outputs) {
        predict(inputs, rows, outputs);
      }

      @Override
      public void backwardToParameters(float[] outputGradients) {}

      @Override
      public void backwardToInputs(float[] outputGradients, float[] inputGradients) {}

      @Override
      public void adamStep(float learningRate) {
        steps++;
      }

      @Override
      public void moveTowards(Network source, float rate) {}

      @Override
      public float[] parameters() {
        return parameters.clone();
      }

      @Override
      public void setParameters(float[] replacement) {
        throw new UnsupportedOperationException();
      }

      @Override
      public float[] gradient() {
        throw new UnsupportedOperationException();
      }

      @Override
      public AdamState adamState() {
        return new AdamState(steps, new float[0], new float[0]);
      }

      @Override
      public void setAdamState(AdamState state) {
        throw new UnsupportedOperationException();
      }
    };
  }
}
