public static class FourierKernels
{
    public static double[] SpectrumRoughly(float[] samples)
    {
        if (samples is null)
            throw new ArgumentNullException(nameof(samples));
        var buffer = new Complex[BitOperations.RoundUpToPowerOf2((uint)samples.Length)];
        for (int i = 0; i < samples.Length; i++)
            buffer[i] = samples[i] * (0.5 - 0.5 * Math.Cos(Math.Tau * i / (samples.Length - 1)));
        Transform(buffer);
        var decibels = new double[buffer.Length / 2];
        for (int i = 0; i < decibels.Length; i++)
            decibels[i] = 20 * Math.Log10(buffer[i].Magnitude + 1e-12);
        double peak = decibels.Max();
        foreach (ref double level in decibels.AsSpan())
            level -= peak;
        return decibels;
    }

    public static Complex[] RecursiveRoughly(Complex[] input) => Split(input[..16]);

    static Complex[] Split(Complex[] x)
    {
        if (x.Length == 1)
            return [x[0]];
        int half = x.Length / 2;
        Complex[] even = new Complex[half],
            odd = new Complex[half],
            result = new Complex[x.Length];
        for (int k = 0; k < half; k++)
            (even[k], odd[k]) = (x[2 * k], x[2 * k + 1]);
        (even, odd) = (Split(even), Split(odd));
        for (int k = 0; k < half; k++)
        {
            Complex turned = Complex.Exp(-Complex.ImaginaryOne * Math.Tau * k / x.Length) * odd[k];
            (result[k], result[k + half]) = (even[k] + turned, even[k] - turned);
        }
        return result;
    }

    static void Transform(Span<Complex> data)
    {
        if (!int.IsPow2(data.Length))
            throw new ArgumentException("The length must be a power of two.", nameof(data));
        for (int i = 1, j = 0; i < data.Length; i++)
        {
            int bit = data.Length >> 1;
            for (; (j & bit) != 0; bit >>= 1)
                j ^= bit;
            if (i < (j ^= bit))
                (data[i], data[j]) = (data[j], data[i]);
        }
        for (int size = 2; size <= data.Length; size *= 2)
        {
            Complex root = Complex.FromPolarCoordinates(1, -2 * Math.PI / size);
            for (int start = 0; start < data.Length; start += size)
            {
                Complex w = Complex.One;
                for (int k = start; k < start + size / 2; k++, w *= root)
                    (data[k], data[k + size / 2]) = (
                        data[k] + w * data[k + size / 2],
                        data[k] - w * data[k + size / 2]
                    );
            }
        }
    }
}
