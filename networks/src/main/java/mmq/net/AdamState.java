package mmq.net;

/** What Adam remembers of a network. The moments are in the flat order of {@link Layers}. */
public record AdamState(long steps, float[] firstMoments, float[] secondMoments) {}
