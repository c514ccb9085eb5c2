using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>A random sample of a lone cluster's levels, as a problem with the same parameters as the whole.</summary>
/// <param name="Scale">The levels of the whole for each one here.</param>
internal sealed record LevelSample(Problem Problem, int[] Levels, double Scale)
{
    /// <summary>Null unless every response has the one cluster, with at least eight times so many levels.</summary>
    public static LevelSample? Of(Problem problem, int size)
    {
        if (problem.Components.Clusters is not [{ IsRelated: false } cluster] || cluster.Levels < 8L * size)
            return null;
        if (
            problem.Responses.Any(rows =>
                rows.Clusters.IsEmpty || Array.Exists(rows.Fixed.Basis.SparseTerms, term => term is not null)
            )
        )
            return null;

        // One level from each stretch, so that no period in the data can line up with the sample.
        var random = new RandomSource(seed: 1);
        int First(int k) => (int)((long)cluster.Levels * k / size);
        int[] levels = Indices(size).Map(k => First(k) + random.Next(First(k + 1) - First(k)));
        ImmutableArray<ResponseRows> responses = [.. problem.Responses.Map(rows => RowLayout.Subset(rows, levels))];
        if (responses.Any(rows => rows.Groups[0].PresentLevels < size / 2))
            return null;
        var design = cluster.Design with { Levels = levels.Map(level => cluster.Design.Levels[level]) };
        var components = new ComponentModel([new ClusterModel(0, design, responses, cluster.Mixture, 0)], responses);
        var part = problem with
        {
            Design = problem.Design with { Clusters = [design] },
            Responses = responses,
            Components = components,
        };
        return new LevelSample(part, levels, (double)cluster.Levels / size);
    }

    /// <summary>The sample's part of one response's coefficients in the whole.</summary>
    public double[] Restrict(int response, double[] coefficients)
    {
        var rows = Problem.Responses[response];
        int width = rows.Groups[0].Width;
        var part = new double[rows.CoefficientCount];
        for (int k = 0; k < Levels.Length; k++)
            coefficients.AsSpan(Levels[k] * width, width).CopyTo(part.AsSpan(k * width));
        coefficients.AsSpan(coefficients.Length - rows.Fixed.Width).CopyTo(rows.Fixed.Of(part));
        return part;
    }
}
