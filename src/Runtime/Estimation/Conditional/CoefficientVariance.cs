using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The variances of one response's β̂, in the user's basis or in ours. At the root β̂ = Lz is linear in the working
/// response, with L = A'C⁻M'W for the estimable functionals A. So L W⁻¹L' = A'C⁻A is the conditional variance, and LZ
/// is part of CC⁻A.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#the-conditional-method.</remarks>
internal sealed class CoefficientVariance
{
    private const double MaxLostDraws = 0.05;

    private readonly ResponseSystem system;
    private readonly ResponseRows rows;
    private readonly Linearisation model;
    private readonly double[][] functionals;
    private readonly Exposure[] exposures;

    public CoefficientVariance(
        Identification identification,
        Linearisation model,
        ComponentModel components,
        int response,
        bool inOurBasis = false
    )
    {
        system = identification.System;
        rows = identification.System.Rows;
        this.model = model;
        var basis = inOurBasis ? Matrix.Identity(rows.Fixed.Width) : rows.Fixed.Basis.ToUser;
        functionals = Indices(rows.Fixed.Width)
            .Map(i =>
            {
                var functional = new double[rows.CoefficientCount];
                basis.Row(i).CopyTo(rows.Fixed.Of(functional));
                return identification.Estimable(functional);
            });
        system.FactorAt(model);
        Influences = rows.Workers.Map(functionals, rows.ProductCount, system.Solve);
        Conditional = Matrix.Of(Count, Count, (i, j) => Simd.Dot(functionals[i], Influences[j])).Symmetrised();

        double[][] responses = rows.Workers.Map(Influences, rows.ProductCount, influence =>
            rows.Multiply(model.Products, influence)
        );
        exposures = rows.Clusters.Map(group =>
            Exposure.Of(components.Clusters[group.Cluster], response, group, responses)
        );
    }

    public Matrix Conditional { get; }

    /// <summary>C⁻A: a change in the scores M'u moves each coefficient by its product with this.</summary>
    public double[][] Influences { get; }

    private int Count => functionals.Length;

    /// <summary>L (Z G Z' + W⁻¹) L'</summary>
    public Matrix Unconditional(double[] x)
    {
        var total = Conditional.Copy();
        foreach (var exposure in exposures)
        {
            double[] covariance = exposure.Lambda(x).Gram().Values;
            for (int entry = 0; entry < covariance.Length; entry++)
                total.Add(covariance[entry], exposure.Squares[entry]);
        }
        return total;
    }

    /// <summary>
    /// L Z G Z' L' for the stacked β̂ of all responses. Only this part ties them together, as their rows are
    /// independent given b.
    /// </summary>
    public static Func<double[], Matrix> ThroughComponents(CoefficientVariance[] responses, ComponentModel components)
    {
        int count = responses.Sum(response => response.Count);
        var terms = responses
            .SelectMany(
                (response, r) =>
                    response.exposures.SelectMany(exposure =>
                        exposure.ByTerm.Map(
                            (byLevel, t) =>
                                (
                                    Cluster: exposure.Cluster.Index,
                                    Term: exposure.FirstTerm + t,
                                    First: responses.Take(r).Sum(earlier => earlier.Count),
                                    ByLevel: byLevel
                                )
                        )
                    )
            )
            .ToArray();
        var pairs = terms
            .SelectMany(a =>
                terms
                    .Filter(b => b.Cluster == a.Cluster)
                    .Map(b => (a, b, Square: Exposure.Square(components.Clusters[a.Cluster], a.ByLevel, b.ByLevel)))
            )
            .ToArray();
        return x =>
        {
            Matrix[] covariances = Array.ConvertAll(components.Lambdas(x), lambda => lambda.Gram());
            var total = new Matrix(count, count);
            foreach (var (a, b, square) in pairs)
            {
                for (int i = 0; i < square.Rows; i++)
                    Simd.AddScaled(
                        total.Row(a.First + i).Slice(b.First, square.Columns),
                        covariances[a.Cluster][a.Term, b.Term],
                        square.Row(i)
                    );
            }
            return total;
        };
    }

    /// <summary>The paper's E[J⁻¹(β, B)] + Var[β̂(B)], over draws of the components from their fitted law.</summary>
    public Matrix MonteCarlo(double[] x, int draws, int seed)
    {
        var sum = new Matrix(Count, Count);
        int kept = 0;
        for (int draw = 0; draw < draws; draw++)
        {
            double[] components = DrawComponents(x, new RandomSource(seed, draw));
            double[] coefficients = [.. components];
            rows.Fixed.Of(model.Centre).CopyTo(rows.Fixed.Of(coefficients));
            var drawn = Linearisation.At(rows, coefficients, model.Family);
            if (double.IsNaN(drawn.Pearson) || !system.Factor(drawn.Products))
                continue;
            double[][] influences = Array.ConvertAll(functionals, system.Solve);
            double[] error = Array.ConvertAll(functionals, functional => Simd.Dot(functional, components));
            sum.Add(
                1,
                Matrix.Of(Count, Count, (i, j) => Simd.Dot(functionals[i], influences[j]) + (error[i] * error[j]))
            );
            kept++;
        }

        return kept >= (1 - MaxLostDraws) * draws
            ? 1.0 / kept * sum.Symmetrised()
            : throw new DiagnosticException(FitErrors.DrawsOutsideRange(rows.Ir, draws - kept, draws));
    }

    private double[] DrawComponents(double[] x, RandomSource random)
    {
        var components = new double[rows.CoefficientCount];
        foreach (var exposure in exposures)
        {
            var lambda = exposure.Lambda(x);
            var rule = exposure.Cluster.Rule(x);
            var unknowns = new Matrix(exposure.Group.Levels, lambda.Columns);
            for (int level = 0; level < exposure.Group.Levels; level++)
            {
                double sd = Math.Sqrt(rule.Draw(random));
                for (int i = 0; i < unknowns.Columns; i++)
                    unknowns[level, i] = sd * random.NextNormal();
            }
            exposure.Cluster.Design.Relationship?.Root.Solve(unknowns);
            for (int level = 0; level < exposure.Group.Levels; level++)
                (lambda * unknowns.Row(level)).CopyTo(exposure.Group.Of(components, level));
        }
        return components;
    }

    /// <summary>How β̂ depends on one cluster's components: for each pair of terms, (LZ)ₐ A (LZ)ᵦ'.</summary>
    private sealed record Exposure(
        ClusterModel Cluster,
        TermGroup Group,
        int FirstTerm,
        Matrix[] ByTerm,
        Matrix[] Squares
    )
    {
        public static Exposure Of(ClusterModel cluster, int response, TermGroup group, double[][] responses)
        {
            Matrix[] byTerm = Indices(group.Width)
                .Map(term =>
                    Matrix.Of(responses.Length, group.Levels, (i, level) =>
                        responses[i][group.Offset + (level * group.Width) + term]
                    )
                );
            var squares = byTerm.Map(a => byTerm.Map(b => Square(cluster, a, b))).Flatten();
            return new Exposure(
                cluster,
                group,
                cluster.Terms.Filter(term => term.Response < response).Length,
                byTerm,
                squares
            );
        }

        public static Matrix Square(ClusterModel cluster, Matrix a, Matrix b)
        {
            var related = cluster.IsRelated ? cluster.Prior.CovarianceTimes(b.Transposed()).Transposed() : b;
            return Matrix.Of(a.Rows, b.Rows, (i, j) => Simd.Dot(a.Row(i), related.Row(j)));
        }

        public Matrix Lambda(double[] x) => Cluster.Lambda(x).Slice(FirstTerm, 0, Group.Width, Cluster.Unknowns);
    }
}
