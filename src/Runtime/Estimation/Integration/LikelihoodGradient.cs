using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The gradient of the log likelihood while it is being added up: in each Λ, and directly in the other parameters.
/// </summary>
/// <param name="withLevels">Also keeps <see cref="ByCoefficient"/>.</param>
internal sealed class LikelihoodGradient(Problem problem, ParameterLayout layout, bool withLevels = false)
{
    public Matrix[] ByLambda { get; } = problem.Components.ZeroLambdas();

    /// <summary>Laid out as the parameters, but for a shape it is the derivative in the shape itself.</summary>
    public double[] Direct { get; } = new double[layout.Count];

    /// <summary>For each response, the derivative in the mean of each level's b. Its part for β is not kept.</summary>
    public double[][]? ByCoefficient { get; private init; } =
        withLevels ? problem.Responses.Map(rows => new double[rows.CoefficientCount]) : null;

    /// <summary>
    /// Zeros for a part of the work to add to. It shares the levels, of which each part writes its own.
    /// </summary>
    public LikelihoodGradient NewPart() => new(problem, layout) { ByCoefficient = ByCoefficient };

    public void Add(LikelihoodGradient part)
    {
        Simd.AddScaled(Direct, 1, part.Direct);
        for (int c = 0; c < ByLambda.Length; c++)
            ByLambda[c].Add(1, part.ByLambda[c]);
    }

    /// <summary>Adds the part of one value of a mixture's scale, which was worked out with Λ√s in place of Λ.</summary>
    /// <param name="weight">The sum over the levels of that value's posterior probability.</param>
    public void AddAtScale(
        LikelihoodGradient part,
        ClusterModel cluster,
        Matrix scaledLambda,
        ScaleRule rule,
        int k,
        double weight
    )
    {
        double byLogScale = Simd.Dot(part.ByLambda[cluster.Index].Values, scaledLambda.Values) / 2;
        for (int p = 0; p < rule.Slopes.Length; p++)
            part.Direct[cluster.MixtureOffset + p] +=
                (weight * rule.Slopes[p].LogWeights[k]) + (byLogScale * rule.Slopes[p].Scales[k] / rule.Scales[k]);
        Simd.Scale(part.ByLambda[cluster.Index].Values, Math.Sqrt(rule.Scales[k]));
        Add(part);
    }

    /// <summary>Adds M'v, where v is the derivative in each row's η.</summary>
    public void AddByCoefficient(int response, double[] derivative)
    {
        Simd.AddScaled(layout.Fixed(Direct, response), 1, problem.Responses[response].Fixed.Of(derivative));
        if (ByCoefficient is not null)
            Simd.AddScaled(ByCoefficient[response], 1, derivative);
    }

    /// <summary>Adds a multiple of the derivative in one level's b, over all the cluster's terms.</summary>
    public void AddByLevel(ClusterModel cluster, int level, double weight, double[] byTerm)
    {
        for (int t = 0; t < byTerm.Length && ByCoefficient is not null; t++)
        {
            var term = cluster.Terms[t];
            term.Group.Of(ByCoefficient[term.Response], level)[term.Index] += weight * byTerm[t];
        }
    }
}
