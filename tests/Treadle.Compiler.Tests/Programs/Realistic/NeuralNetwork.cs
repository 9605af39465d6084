public static class NetworkKernels
{
    public static float[] ClassifyRoughly(Layer[] layers, float[] input)
    {
        float[] activations = input;
        foreach (Layer layer in layers.AsSpan(0, 3))
            activations = layer.Forward(activations);
        float most = activations.Max();
        for (int i = 0; i < activations.Length; i++)
            activations[i] = MathF.Exp(activations[i] - most);
        float total = activations.Sum();
        for (int i = 0; i < activations.Length; i++)
            activations[i] /= total;
        return activations;
    }

    public static int Quantise(ReadOnlySpan<float> weights, Span<Half> halves, Span<sbyte> bytes)
    {
        for (int i = 0; i < weights.Length; i++)
            (halves[i], bytes[i]) = (
                (Half)weights[i],
                sbyte.CreateSaturating(MathF.Round(weights[i] * 64, MidpointRounding.AwayFromZero))
            );
        return bytes.Count((sbyte)0);
    }
}

public sealed class Layer
{
    float[][] weights;
    float[] bias;
    Activation activation;

    public float[] Forward(float[] input)
    {
        var output = new float[weights.Length];
        for (int i = 0; i < output.Length; i++)
        {
            float x = Dot(weights[i].AsSpan(0, input.Length), input) + bias[i];
            output[i] = activation switch
            {
                Activation.Relu => Math.Max(0, x) / 16,
                Activation.Tanh => MathF.Tanh(x),
                _ => 1 / (1 + MathF.Exp(-x)),
            };
        }
        return output;
    }

    static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        int i = 0;
        float sum = 0;
        if (System.Runtime.Intrinsics.X86.Fma.IsSupported)
        {
            for (; i <= a.Length - 8; i += 8)
                sum += Vector256.Sum(
                    System.Runtime.Intrinsics.X86.Avx.Multiply(Vector256.Create(a[i..]), Vector256.Create(b[i..]))
                );
        }
        else if (Vector.IsHardwareAccelerated)
        {
            for (; i <= a.Length - Vector<float>.Count; i += Vector<float>.Count)
                sum += Vector.Dot(new Vector<float>(a[i..]), new Vector<float>(b[i..]));
        }
        for (; i < a.Length; i++)
            sum = MathF.FusedMultiplyAdd(a[i], b[i], sum);
        return sum;
    }

    enum Activation
    {
        Relu,
        Tanh,
        Sigmoid,
    }
}
