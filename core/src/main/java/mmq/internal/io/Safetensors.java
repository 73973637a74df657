package mmq.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The contents of a safetensors file of 32-bit floats: named tensors and some text about them. */
public record Safetensors(Map<String, Tensor> tensors, Map<String, String> metadata) {
  private static final String METADATA = "__metadata__";
  private static final int MAX_HEADER_BYTES = 16 << 20;

  /** Parsed JSON takes up to a hundred bytes for each, however short it is. */
  private static final int MAX_HEADER_VALUES = 500_000;

  /** Values in row-major order. */
  public record Tensor(float[] values, int... shape) {
    public Tensor {
      if (Arrays.stream(shape).asLongStream().reduce(1, Math::multiplyExact) != values.length) {
        throw new IllegalArgumentException(
            values.length + " values do not have the shape " + Arrays.toString(shape));
      }
    }

    /** The values as the file holds them. */
    public byte[] bytes() {
      byte[] bytes = new byte[Math.multiplyExact(values.length, Float.BYTES)];
      littleEndian(bytes).asFloatBuffer().put(values);
      return bytes;
    }
  }

  public void writeTo(OutputStream out) throws IOException {
    JsonObject header = new JsonObject();
    JsonObject texts = new JsonObject();
    metadata.forEach(texts::addProperty);
    header.add(METADATA, texts);
    long offset = 0;
    for (Map.Entry<String, Tensor> named : tensors.entrySet()) {
      JsonArray shape = new JsonArray();
      Arrays.stream(named.getValue().shape()).forEach(shape::add);
      JsonArray offsets = new JsonArray();
      offsets.add(offset);
      offset += (long) Float.BYTES * named.getValue().values().length;
      offsets.add(offset);
      JsonObject entry = new JsonObject();
      entry.addProperty("dtype", "F32");
      entry.add("shape", shape);
      entry.add("data_offsets", offsets);
      header.add(named.getKey(), entry);
    }
    byte[] json = header.toString().getBytes(UTF_8);
    int padding = -json.length & 7; // Readers that map the file want aligned data.
    out.write(littleEndian(new byte[Long.BYTES]).putLong((long) json.length + padding).array());
    out.write(json);
    out.write(" ".repeat(padding).getBytes(UTF_8));
    for (Tensor tensor : tensors.values()) {
      out.write(tensor.bytes());
    }
  }

  /** Parses a whole file, or throws {@link IOException} if it is cut short or malformed. */
  public static Safetensors parse(byte[] file) throws IOException {
    try {
      int headerLength = Math.toIntExact(littleEndian(file).getLong());
      JsonObject header = header(file, headerLength);
      long room = (long) file.length - Long.BYTES - headerLength;
      Map<String, Tensor> tensors = new LinkedHashMap<>();
      Map<String, String> metadata = new LinkedHashMap<>();
      for (Map.Entry<String, JsonElement> named : header.entrySet()) {
        JsonObject entry = named.getValue().getAsJsonObject();
        if (named.getKey().equals(METADATA)) {
          entry.asMap().forEach((key, value) -> metadata.put(key, value.getAsString()));
        } else {
          Tensor tensor = tensor(entry, file, Long.BYTES + headerLength);
          room -= (long) Float.BYTES * tensor.values().length;
          if (room < 0) {
            throw new IllegalArgumentException("tensors overlap");
          }
          tensors.put(named.getKey(), tensor);
        }
      }
      return new Safetensors(tensors, metadata);
    } catch (RuntimeException e) {
      throw new IOException("it is cut short or is not a safetensors file of 32-bit floats", e);
    }
  }

  private static JsonObject header(byte[] file, int length) {
    if (length > MAX_HEADER_BYTES) {
      throw new IllegalArgumentException("the header is too long");
    }
    String json = new String(file, Long.BYTES, length, UTF_8);
    if (json.chars().filter(c -> ",;[{".indexOf(c) >= 0).count() > MAX_HEADER_VALUES) {
      throw new IllegalArgumentException("the header has too many values");
    }
    return JsonParser.parseString(json).getAsJsonObject();
  }

  private static Tensor tensor(JsonObject entry, byte[] file, int dataStart) {
    if (!entry.get("dtype").getAsString().equals("F32")) {
      throw new IllegalArgumentException("dtype " + entry.get("dtype"));
    }
    int[] offsets = integers(entry.getAsJsonArray("data_offsets"));
    ByteBuffer data = ByteBuffer.wrap(file, dataStart + offsets[0], offsets[1] - offsets[0]);
    float[] values = new float[data.remaining() / Float.BYTES];
    data.order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(values);
    return new Tensor(values, integers(entry.getAsJsonArray("shape")));
  }

  private static int[] integers(JsonArray array) {
    return array.asList().stream().mapToInt(JsonElement::getAsInt).toArray();
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
