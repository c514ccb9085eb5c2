using System.Numerics;

namespace CondInf.Runtime.Numerics;

/// <summary>
/// Blackman and Vigna's xoshiro256++. A stream depends on its seed and its number alone, in every version of .NET,
/// so that draws can be made in any order and on any thread. It is a <see cref="Random"/>, which MathNet's samplers
/// take.
/// </summary>
internal sealed class RandomSource : Random
{
    private ulong s0,
        s1,
        s2,
        s3;

    public RandomSource(long seed, long stream = 0)
    {
        ulong state = (ulong)seed;
        state = Mix(ref state) ^ (ulong)stream;
        state = Mix(ref state);
        (s0, s1, s2, s3) = (Mix(ref state), Mix(ref state), Mix(ref state), Mix(ref state));
    }

    /// <summary>Uniform on (0, 1), without either end.</summary>
    public override double NextDouble() => ((NextBits() >> 12) + 0.5) / (1UL << 52);

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public double NextNormal() => Math.Sqrt(-2 * Math.Log(NextDouble())) * double.CosPi(2 * NextDouble());

    protected override double Sample() => NextDouble();

    private static ulong Mix(ref ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        ulong z = state;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    private ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(s0 + s3, 23) + s0;
        ulong shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }
}
